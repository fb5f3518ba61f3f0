import { shellQuote } from "../../src/base/text/shell-quote.js";
import { BIN, run } from "./cli.js";

/** Starts tfmend on a pseudo-terminal, by util-linux's `script`. Both streams come back as `stdout`. */
export function startOnTerminal(args, { columns = 100, ...options } = {}) {
  const line = [process.execPath, BIN, ...args].map(shellQuote).join(" ");
  return run("script", ["-qec", `stty cols ${columns} rows 50; exec ${line}`, "/dev/null"], {
    ...options,
    stdin: "pipe",
  });
}

/** The same with answers. Each is `[words, keys]`: once the words have appeared, the keys are typed. */
export function onTerminal(args, answers, options) {
  const running = startOnTerminal(args, options);
  const waiting = [...answers];
  let seen = "";
  running.stdout.on("data", (chunk) => {
    seen += chunk;
    if (!waiting[0] || !seen.includes(waiting[0][0])) return;
    seen = "";
    // A prompt listens only once it has been drawn, and takes one key at a time.
    const keys = waiting.shift()[1].match(/\p{Cc}\[\w|[^]/gu);
    keys.forEach((key, index) =>
      setTimeout(() => running.stdin.writable && running.stdin.write(key), 150 + 25 * index),
    );
  });
  return running;
}
