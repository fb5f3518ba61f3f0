// The basic prompts, such as "To push, type the environment's name (prod)". They are drawn on stderr, so that stdout
// holds only a command's results.
import { UserError } from "../../base/user-error.js";
import type { ChooseCandidate } from "../../resolvers/resolution.js";
import { isInteractive, say } from "./output.js";

const LEAVE_UNRESOLVED = "Leave it unresolved";

/** Shows one Enquirer prompt and returns the answer. Throws a `CancelledError` if the user presses Ctrl-C. */
export async function ask<Answer>(question: {
  type: string;
  message: string;
  [option: string]: unknown;
}): Promise<Answer> {
  // Enquirer ignores NO_COLOR. It reads FORCE_COLOR as it loads, so that must be set before the import.
  if (process.env.NO_COLOR) process.env.FORCE_COLOR = "0";
  const { default: Enquirer } = await import("enquirer");
  const prompt = { name: "answer", stdout: process.stderr, ...question } as Parameters<typeof Enquirer.prompt>[0];
  try {
    return (await Enquirer.prompt<{ answer: Answer }>(prompt)).answer;
  } catch {
    throw new CancelledError("Cancelled.");
  }
}

/** The user has left a prompt, or has given the wrong name to confirm a write. */
export class CancelledError extends UserError {
  constructor(readonly reason: string) {
    super("cancelled", `${reason} Nothing was changed.`, { help: "Run the command again when you are ready." });
  }
}

/**
 * Throws unless the user gives the environment's name, either as `confirmedName` or at a prompt.
 * `verb`, such as "push", names what is confirmed. `flagHint`, such as `--confirm prod`, tells a user who has no
 * terminal how to confirm.
 */
export async function confirmEnvironment(
  name: string,
  verb: string,
  confirmedName: string | undefined,
  flagHint: string,
): Promise<void> {
  if (confirmedName === undefined && !isInteractive()) {
    const message = `tfmend does not ${verb} without your confirmation, and there is no terminal to ask on.`;
    throw new UserError("needs-confirmation", message, { help: `Add ${flagHint}.` });
  }
  const question = `To ${verb}, type the environment's name (${name})`;
  const answer = confirmedName ?? (await ask<string>({ type: "input", message: question })).trim();
  if (answer !== name)
    throw new CancelledError(`The environment is ${name}, and the answer was ${JSON.stringify(answer)}.`);
}

/** Asks a yes-or-no question. Enter alone means no. */
export function askYesNo(message: string): Promise<boolean> {
  return ask<boolean>({ type: "confirm", message, initial: false, format: (yes: boolean) => (yes ? "yes" : "no") });
}

/**
 * Returns a function that asks which live object to import, for when the API has several that match one state entry.
 * Returns undefined if there is no terminal. The function asks only once about each address, and says how to record the
 * answer in tfmend.yaml.
 */
export function createCandidatePrompt(): ChooseCandidate | undefined {
  if (!isInteractive()) return undefined;
  const answerByAddress = new Map<string, string>();
  return async (address, candidates) => {
    let answer = answerByAddress.get(address);
    if (answer === undefined) {
      const importIds = candidates.map(({ importId, summary }) => ({ name: importId, hint: summary }));
      const message = `Which live object is ${address}?`;
      answer = await ask<string>({ type: "select", message, choices: [LEAVE_UNRESOLVED, ...importIds] });
    }
    if (answer !== LEAVE_UNRESOLVED && !answerByAddress.has(address))
      say(`To keep this choice, add { action: reimport, id: ${answer} } for it under \`decisions\` in tfmend.yaml.`);
    answerByAddress.set(address, answer);
    return answer === LEAVE_UNRESOLVED ? undefined : answer;
  };
}

/**
 * Asks whether a new `tfmend pull` may discard the work on the last pull, such as "an approved repair". Without a
 * terminal, the answer is no.
 */
export async function askToDiscard(workToDiscard: string): Promise<boolean> {
  return isInteractive() && (await askYesNo(`Pulling again discards ${workToDiscard}. Go ahead?`));
}

/**
 * Asks for a line of text until `isValid` accepts the answer, and returns the answer trimmed. By default, any answer
 * that is not blank is valid.
 */
export async function askText(
  message: string,
  isValid = (text: string): boolean => text.trim() !== "",
): Promise<string> {
  const validate = (text: string): boolean | string =>
    isValid(text) || "That is not a valid answer. Try again, or press Ctrl-C to stop.";
  return (await ask<string>({ type: "input", message, validate })).trim();
}
