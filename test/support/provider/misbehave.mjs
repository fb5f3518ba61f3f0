import { writeSync } from "node:fs";
import { Refusal } from "./refusal.mjs";

/** Runs one upgrade, move or apply, badly if the launcher's options say so. write-provider.ts lists them. */
export async function misbehave(options, storedText, convert) {
  const hits = (option) => options[option] !== undefined && storedText.includes(options[option]);
  if (hits("refuseOn")) throw new Refusal("Failed to unmarshal state", "This instance cannot be read.");
  if (hits("echoOn")) throw new Refusal("Failed to unmarshal state", `Could not parse raw state: ${storedText}`);
  if (hits("hangOn")) await new Promise(() => {});
  if (hits("crashOn")) {
    writeSync(2, "panic: runtime error: invalid memory address or nil pointer dereference\n\ngoroutine 1 [running]:\n");
    process.exit(2);
  }
  const state = convert(JSON.parse(storedText));
  return options.drop ? { ...state, [options.drop]: null } : state;
}
