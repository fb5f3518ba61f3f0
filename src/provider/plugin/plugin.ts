import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Client, credentials, status } from "@grpc/grpc-js";
import { goMemorySettings } from "../../base/go-memory.js";
import { onExit } from "../../base/on-exit.js";
import { errorCode, UserError } from "../../base/user-error.js";
import { type Method, type Protocol, PROTOCOLS } from "./messages.js";

const COOKIE = "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2";

/** A provider binary, and what to tell the user when it turns out to be unusable. */
export interface Binary {
  readonly path: string;
  readonly help: string;
  /** Where it runs. The default is an empty folder. */
  readonly folder?: string | undefined;
}

/** The provider's process ended, or failed inside, while it was answering. */
export class PluginCrash extends Error {}

/** A provider that is older than a call does not know it. */
export class Unimplemented extends PluginCrash {}

export interface Plugin {
  call<Request, Response>(method: Method<Request, Response>, request: Request): Promise<Response>;
  stop(): void;
}

/** Starts a provider binary as Terraform would, but with none of the user's environment and so no credentials. */
export async function startPlugin(binary: Binary, variables: Readonly<Record<string, string>> = {}): Promise<Plugin> {
  const seconds = Number(process.env.TFMEND_PROVIDER_TIMEOUT) || 20;
  // A Unix socket's path is limited to about 100 bytes.
  const home = mkdtempSync(join(process.platform !== "win32" && tmpdir().length > 60 ? "/tmp" : tmpdir(), "tfmend-"));
  const { PATH, SystemRoot } = process.env;
  const child = spawn(resolve(binary.path), [], {
    cwd: binary.folder ?? home,
    env: {
      ...variables,
      PATH,
      SystemRoot,
      TMPDIR: home,
      TF_PLUGIN_MAGIC_COOKIE: COOKIE,
      PLUGIN_PROTOCOL_VERSIONS: PROTOCOLS.join(),
      TF_LOG_SDK: "off",
      ...goMemorySettings(),
    },
    stdio: ["ignore", "pipe", "pipe"],
    // In a group of its own, so that whatever a launcher script starts is ended with it.
    detached: process.platform !== "win32",
  });
  let panic = "";
  child.stderr.on(
    "data",
    (chunk: Buffer) => (panic ||= /^(?:panic|fatal error): .*/m.exec(chunk.toString())?.[0] ?? ""),
  );

  let client: Client | undefined;
  let handshake: Handshake;
  const stop = (): void => {
    withdraw();
    client?.close();
    kill(child);
    rmSync(home, { recursive: true, force: true });
  };
  const withdraw = onExit(stop);
  try {
    handshake = parseHandshake(await firstLine(child, binary, seconds), binary);
    client = new Client(handshake.address, credentials.createInsecure(), {
      "grpc.max_receive_message_length": -1,
      "grpc.enable_http_proxy": 0,
      // Both add bookkeeping to every call, and a failed call is the session's to make again.
      "grpc.enable_channelz": 0,
      "grpc.enable_retries": 0,
    });
  } catch (error) {
    stop();
    throw error;
  }

  const connection = client;
  const call: Plugin["call"] = (method, request) =>
    new Promise((answer, fail) => {
      const { path, encode, decode } = method(handshake.protocol);
      connection.makeUnaryRequest(
        path,
        encode,
        decode,
        request,
        { deadline: Date.now() + seconds * 1000 },
        (error, response) => {
          if (response !== undefined && !error) answer(response);
          else if (error?.code === status.DEADLINE_EXCEEDED) fail(hangs(binary, seconds));
          else if (error?.code === status.UNIMPLEMENTED) fail(new Unimplemented("It does not implement this call"));
          // The panic reaches stderr a moment after the connection breaks.
          else
            setTimeout(() => {
              fail(new PluginCrash(panic || "Its process ended"));
            }, 50);
        },
      );
    });
  return { call, stop };
}

function kill(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    process.kill(process.platform === "win32" ? child.pid : -child.pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

function firstLine(child: ChildProcess, binary: Binary, seconds: number): Promise<string> {
  return new Promise((done, fail) => {
    setTimeout(() => {
      fail(hangs(binary, seconds));
    }, seconds * 1000).unref();
    let output = "";
    child.stdout?.on("data", (chunk: Buffer) => {
      if (output.length < 4096) output += chunk.toString();
      if (output.includes("\n") || output.length >= 4096) done(output.split("\n", 1)[0]?.trim() ?? "");
    });
    child.on("close", () => {
      done("");
    });
    child.on("error", (cause) => {
      const problem =
        errorCode(cause) === "ENOENT" ? "does not exist" : `cannot be run (${errorCode(cause) ?? "unknown cause"})`;
      fail(
        new UserError("provider-not-runnable", `The provider ${binary.path} ${problem}.`, { help: binary.help, cause }),
      );
    });
  });
}

interface Handshake {
  readonly protocol: Protocol;
  readonly address: string;
}

/** The handshake is `CORE|PROTOCOL|NETWORK|ADDRESS|grpc|`. */
function parseHandshake(line: string, binary: Binary): Handshake {
  const [core, spoken = "", network, address = "", transport] = line.split("|");
  const fail = (problem: string): UserError =>
    new UserError("not-a-provider", `${binary.path} ${problem}.`, { help: binary.help });
  if (core !== "1" || !/^\d+$/.test(spoken)) throw fail("is not a Terraform provider: it gave no plugin handshake");
  const protocol = PROTOCOLS.find((known) => String(known) === spoken);
  if (!protocol || transport !== "grpc")
    throw fail(`speaks plugin protocol ${spoken}, and tfmend needs protocol 5 or 6 over gRPC`);
  if (network === "unix") return { protocol, address: `unix:${address}` };
  // The state's secrets are about to be sent there.
  if (!/^(?:127(?:\.\d+){3}|\[::1\]|localhost):\d+$/.test(address))
    throw fail("listens somewhere other than this machine");
  return { protocol, address };
}

function hangs(binary: Binary, seconds: number): UserError {
  return new UserError("provider-hangs", `The provider ${binary.path} did not answer within ${seconds} seconds.`, {
    help: `On a slow machine, set TFMEND_PROVIDER_TIMEOUT to more seconds. ${binary.help}`,
  });
}
