/**
 * Wraps a function so that it computes its result only once for each argument. Strings are compared by value and
 * objects by identity. The cache does not keep an object from being garbage collected.
 */
export function memoize<Argument extends string | object, Result>(
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result {
  // Each result is wrapped in an object, so that a result of undefined is cached too.
  const byString = new Map<string, { result: Result }>();
  const byObject = new WeakMap<object, { result: Result }>();
  return (argument) => {
    const cached = typeof argument === "string" ? byString.get(argument) : byObject.get(argument);
    if (cached) return cached.result;
    const result = compute(argument);
    if (typeof argument === "string") byString.set(argument, { result });
    else byObject.set(argument, { result });
    return result;
  };
}

/** Wraps a function so that it runs on the first call only. Later calls return the same result. */
export function once<Result>(compute: () => Result): () => Result {
  let cached: { result: Result } | undefined;
  return () => (cached ??= { result: compute() }).result;
}
