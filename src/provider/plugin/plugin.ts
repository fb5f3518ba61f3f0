// Starts a provider binary as a child process and calls it over gRPC, as Terraform does. Terraform calls such a process
// a plugin. The process prints one line, the handshake, that says where it listens, such as
// `1|6|tcp|127.0.0.1:10000|grpc|`. tfmend then connects to that address.
import { type ChildProcess, type ChildProcessByStdio, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Readable } from "node:stream";
import { Client, credentials, status } from "@grpc/grpc-js";
import { goMemorySettings } from "../../base/go-memory.js";
import { onExit } from "../../base/on-exit.js";
import { errorCode, UserError } from "../../base/user-error.js";
import { type Method, type Protocol, PROTOCOLS } from "./messages.js";

/** A provider refuses to start unless TF_PLUGIN_MAGIC_COOKIE has this value. It is no secret: all providers use it. */
const MAGIC_COOKIE = "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2";
const DEFAULT_TIMEOUT_SECONDS = 20;
/** If a program prints this many characters without a line break, tfmend stops waiting for its handshake. */
const MAX_HANDSHAKE_LENGTH = 4096;
const GO_PANIC_LINE = /^(?:panic|fatal error): .*/m;
const LOOPBACK_ADDRESS = /^(?:127(?:\.\d+){3}|\[::1\]|localhost):\d+$/;

const GRPC_OPTIONS = {
  // -1 means no limit. A provider's schemas can be larger than gRPC's default limit of 4 MB.
  "grpc.max_receive_message_length": -1,
  // The provider is on this machine, and the calls hold secrets, so they must not go through the user's proxy.
  "grpc.enable_http_proxy": 0,
  // Channelz and retries add bookkeeping to every call. `openRestartingPlugin` repeats a failed call by itself.
  "grpc.enable_channelz": 0,
  "grpc.enable_retries": 0,
};

/** A provider binary, and what to tell the user if it turns out to be unusable. */
export interface ProviderBinary {
  readonly path: string;
  readonly help: string;
  /** The working directory of its process. The default is an empty temporary folder. */
  readonly folder?: string | undefined;
}

/** The provider's process ended, or had an internal failure, during a call. */
export class PluginCrash extends Error {}

/** The provider does not have the method that was called: an older one may lack MoveResourceState, for example. */
export class UnimplementedCall extends PluginCrash {}

/** A running provider. */
export interface Plugin {
  call<Request, Response>(method: Method<Request, Response>, request: Request): Promise<Response>;
  stop(): void;
}

/**
 * Starts a provider binary as Terraform would. The process gets the environment variables in `variables`. Of the user's
 * environment it gets only what it needs to run, such as PATH, so it has none of the user's credentials.
 */
export async function startPlugin(
  binary: ProviderBinary,
  variables: Readonly<Record<string, string>> = {},
): Promise<Plugin> {
  const timeoutSeconds = Number(process.env.TFMEND_PROVIDER_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS;
  const temporaryFolder = makeTemporaryFolder();
  const child = spawnProvider(binary, variables, temporaryFolder);
  let panicLine = "";
  child.stderr.on("data", (chunk: Buffer) => {
    panicLine ||= GO_PANIC_LINE.exec(chunk.toString())?.[0] ?? "";
  });

  let client: Client | undefined;
  let handshake: Handshake;
  const stop = (): void => {
    removeExitHandler();
    client?.close();
    killProcessGroup(child);
    rmSync(temporaryFolder, { recursive: true, force: true });
  };
  const removeExitHandler = onExit(stop);
  try {
    handshake = parseHandshake(await readFirstLine(child, binary, timeoutSeconds), binary);
    client = new Client(handshake.address, credentials.createInsecure(), GRPC_OPTIONS);
  } catch (error) {
    stop();
    throw error;
  }

  const connectedClient = client;
  const call: Plugin["call"] = (method, request) =>
    new Promise((succeed, fail) => {
      const { path, encode, decode } = method(handshake.protocol);
      const deadline = Date.now() + timeoutSeconds * 1000;
      connectedClient.makeUnaryRequest(path, encode, decode, request, { deadline }, (error, response) => {
        if (response !== undefined && !error) {
          succeed(response);
        } else if (error?.code === status.DEADLINE_EXCEEDED) {
          fail(timeoutError(binary, timeoutSeconds));
        } else if (error?.code === status.UNIMPLEMENTED) {
          fail(new UnimplementedCall("It does not implement this call"));
        } else {
          // A panic's message reaches stderr a moment after the connection breaks.
          setTimeout(() => {
            fail(new PluginCrash(panicLine || "Its process ended"));
          }, 50);
        }
      });
    });
  return { call, stop };
}

/**
 * The provider puts its Unix socket in this folder. A socket's path is limited to about 100 bytes, so /tmp is used if
 * the user's temporary folder has a long path.
 */
function makeTemporaryFolder(): string {
  const isTooLong = process.platform !== "win32" && tmpdir().length > 60;
  return mkdtempSync(join(isTooLong ? "/tmp" : tmpdir(), "tfmend-"));
}

function spawnProvider(
  binary: ProviderBinary,
  variables: Readonly<Record<string, string>>,
  temporaryFolder: string,
): ChildProcessByStdio<null, Readable, Readable> {
  const { PATH, SystemRoot } = process.env;
  return spawn(resolve(binary.path), [], {
    cwd: binary.folder ?? temporaryFolder,
    env: {
      ...variables,
      PATH,
      SystemRoot,
      TMPDIR: temporaryFolder,
      TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE,
      PLUGIN_PROTOCOL_VERSIONS: PROTOCOLS.join(),
      TF_LOG_SDK: "off",
      ...goMemorySettings(),
    },
    stdio: ["ignore", "pipe", "pipe"],
    // The binary may be a script that starts the real provider. With their own process group, both can be ended at
    // once.
    detached: process.platform !== "win32",
  });
}

function killProcessGroup(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    // A negative ID names the whole process group, which Windows does not have.
    process.kill(process.platform === "win32" ? child.pid : -child.pid, "SIGKILL");
  } catch {
    // The process has ended already.
  }
}

/** Returns the first line that the process prints, or "" if it ends before it has printed one. */
function readFirstLine(child: ChildProcess, binary: ProviderBinary, timeoutSeconds: number): Promise<string> {
  return new Promise((succeed, fail) => {
    setTimeout(() => {
      fail(timeoutError(binary, timeoutSeconds));
    }, timeoutSeconds * 1000).unref();
    let output = "";
    child.stdout?.on("data", (chunk: Buffer) => {
      if (output.length < MAX_HANDSHAKE_LENGTH) output += chunk.toString();
      const hasEnough = output.includes("\n") || output.length >= MAX_HANDSHAKE_LENGTH;
      if (hasEnough) succeed(output.split("\n", 1)[0]?.trim() ?? "");
    });
    child.on("close", () => {
      succeed("");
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

/** Parses a provider's first line, `CORE|PROTOCOL|NETWORK|ADDRESS|grpc|`, such as `1|6|tcp|127.0.0.1:10000|grpc|`. */
function parseHandshake(line: string, binary: ProviderBinary): Handshake {
  const [coreVersion, protocolText = "", network, address = "", transport] = line.split("|");
  const notAProvider = (problem: string): UserError =>
    new UserError("not-a-provider", `${binary.path} ${problem}.`, { help: binary.help });
  if (coreVersion !== "1" || !/^\d+$/.test(protocolText))
    throw notAProvider("is not a Terraform provider: it gave no plugin handshake");
  const protocol = PROTOCOLS.find((supported) => String(supported) === protocolText);
  if (!protocol || transport !== "grpc")
    throw notAProvider(`speaks plugin protocol ${protocolText}, and tfmend needs protocol 5 or 6 over gRPC`);
  if (network === "unix") return { protocol, address: `unix:${address}` };
  // The state's secrets are about to be sent to this address, so it must be on this machine.
  if (!LOOPBACK_ADDRESS.test(address)) throw notAProvider("listens somewhere other than this machine");
  return { protocol, address };
}

function timeoutError(binary: ProviderBinary, seconds: number): UserError {
  return new UserError("provider-hangs", `The provider ${binary.path} did not answer within ${seconds} seconds.`, {
    help: `On a slow machine, set TFMEND_PROVIDER_TIMEOUT to more seconds. ${binary.help}`,
  });
}
