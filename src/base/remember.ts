/** The same function, which works out its result once for each argument. It keeps no object alive that it was given. */
export function remember<Argument extends string | object, Result>(
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result {
  const byText = new Map<string, { result: Result }>();
  const byObject = new WeakMap<object, { result: Result }>();
  return (argument) => {
    const known = typeof argument === "string" ? byText.get(argument) : byObject.get(argument);
    if (known) return known.result;
    const result = compute(argument);
    if (typeof argument === "string") byText.set(argument, { result });
    else byObject.set(argument, { result });
    return result;
  };
}

/** Does some work when its result is first asked for, and never again. */
export function once<Result>(work: () => Result): () => Result {
  let done: { result: Result } | undefined;
  return () => (done ??= { result: work() }).result;
}
