/** Returns `name` if it is not taken. Otherwise returns the first of `name_2`, `name_3` and so on that is not. */
export function firstFreeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}_${number}`;
  return candidate;
}
