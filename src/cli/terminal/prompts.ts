import { UserError } from "../../base/user-error.js";
import type { ChooseCandidate } from "../../resolvers/resolution.js";
import { isInteractive, say } from "./output.js";

export async function ask<Answer>(question: {
  type: string;
  message: string;
  [option: string]: unknown;
}): Promise<Answer> {
  // Enquirer knows only this way to turn its colours off, and reads it as it loads.
  if (process.env.NO_COLOR) process.env.FORCE_COLOR = "0";
  const { default: Enquirer } = await import("enquirer");
  const prompt = { name: "answer", stdout: process.stderr, ...question } as Parameters<typeof Enquirer.prompt>[0];
  try {
    return (await Enquirer.prompt<{ answer: Answer }>(prompt)).answer;
  } catch {
    throw new CancelledError("Cancelled.");
  }
}

export class CancelledError extends UserError {
  constructor(readonly why: string) {
    super("cancelled", `${why} Nothing was changed.`, { help: "Run the command again when you are ready." });
  }
}

/** Goes on only once the user has given the environment's name, by `given` or at a prompt. `flag` is the way without a terminal. */
export async function confirmEnvironment(
  name: string,
  verb: string,
  given: string | undefined,
  flag: string,
): Promise<void> {
  if (given === undefined && !isInteractive()) {
    throw new UserError("needs-confirmation", `There is no terminal to ask on, and tfmend does not ${verb} unasked.`, {
      help: `Add ${flag}.`,
    });
  }
  const answer =
    given ??
    (await ask<string>({ type: "input", message: `To ${verb}, type the environment's name (${name})` })).trim();
  if (answer !== name)
    throw new CancelledError(`The environment is ${name}, and the answer was ${JSON.stringify(answer)}.`);
}

export function askYesNo(message: string): Promise<boolean> {
  return ask<boolean>({ type: "confirm", message, initial: false, format: (yes: boolean) => (yes ? "yes" : "no") });
}

/** Asks once for each address, and says how to make the answer last. Undefined without a terminal. */
export function createCandidatePrompt(): ChooseCandidate | undefined {
  if (!isInteractive()) return undefined;
  const LATER = "Leave it unresolved";
  const answers = new Map<string, string>();
  return async (address, candidates) => {
    const choices = [LATER, ...candidates.map(({ importId, summary }) => ({ name: importId, hint: summary }))];
    const answer =
      answers.get(address) ?? (await ask<string>({ type: "select", message: `Which object is ${address}?`, choices }));
    if (answer !== LATER && !answers.has(address))
      say(`To keep this choice, decide { action: reimport, id: ${answer} } in tfmend.yaml.`);
    answers.set(address, answer);
    return answer === LATER ? undefined : answer;
  };
}

export async function askToDiscard(atStake: string): Promise<boolean> {
  return isInteractive() && (await askYesNo(`Pulling again discards ${atStake}. Go ahead?`));
}

export async function askText(
  message: string,
  isValid = (text: string): boolean => text.trim() !== "",
): Promise<string> {
  const validate = (text: string): boolean | string => isValid(text) || "That is not one. Ctrl-C stops here.";
  return (await ask<string>({ type: "input", message, validate })).trim();
}
