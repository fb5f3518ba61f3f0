/**
 * Chooses a name for something that tfmend adds, such as a block or a folder. Returns `name` if that is free, and
 * otherwise the first free name of `name_2`, `name_3` and so on.
 */
export function firstFreeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}_${number}`;
  return candidate;
}
