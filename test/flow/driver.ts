import { existsSync } from "node:fs";
import { BIN, run } from "../support/cli.js";
import { operator } from "../support/estates/operator.js";

/** An operator who can also ask `status`, follow it, and be killed during a push. */
export async function driver(options) {
  const me = await operator(options);
  return Object.assign(me, {
    async status() {
      return JSON.parse((await me.cli("status --env test --format json")).stdout).environments[0];
    },
    /** Runs a command as a person without a terminal would, with its confirmation. */
    take(command) {
      const hasRepair = command.startsWith("approve") && existsSync(me.path("repair/REVIEW.md"));
      if (hasRepair) return me.cli(`${command} --digest ${me.digest()}`);
      return me.cli(/^(push|rollback)/.test(command) ? `${command} --confirm test` : command);
    },
    /** Kills the command's whole process group when it writes to the backend: "before" the state is stored, or "after". */
    async killPush(when) {
      const child = run(process.execPath, [BIN, "push", "--confirm", "test"], {
        cwd: me.folder,
        env: me.env,
        detached: true,
      });
      const stop = me.backends.intercept(({ method, body }) => {
        if (method !== "POST") return undefined;
        if (when === "after") me.backend.text = body;
        process.kill(-child.pid, "SIGKILL");
        return { hangUp: true };
      });
      await child;
      stop();
      // The operator releases the backend's lock, as the message after such a kill says.
      me.backend.lock = undefined;
    },
    /** Kills a command as soon as it reaches the API. */
    async killAtApi(command) {
      const child = run(process.execPath, [BIN, command], { cwd: me.folder, env: me.env, detached: true });
      const stop = me.api.intercept(() => {
        stop();
        process.kill(-child.pid, "SIGKILL");
        return { hangUp: true };
      });
      await child;
      stop();
    },
  });
}
