import { startServer } from "./loopback-server.js";

const COLLEAGUE = { ID: "colleague-lock", Operation: "OperationTypeApply", Who: "colleague@laptop" };

/**
 * A server for Terraform's `http` backend, with locking. It has what `startServer` gives, and `at(name)` for each
 * independent state. A state's request path is `/NAME`.
 */
export async function startBackend() {
  const slots = new Map();
  const at = (name = "default") => {
    if (!slots.has(name)) slots.set(name, createSlot(`${server.url}/${name}`));
    return slots.get(name);
  };
  const server = await startServer((request) => handle(at(request.path.slice(1)), request));
  return { ...server, at };
}

function createSlot(address) {
  return {
    address,
    /** A whole `terraform` block, to save as a file beside the configuration. */
    hcl: `terraform {
  backend "http" {
    address        = "${address}"
    lock_address   = "${address}"
    unlock_address = "${address}"
    retry_max      = 0
  }
}
`,
    /** The stored bytes. Assign to it to seed the backend. */
    text: undefined,
    get state() {
      return this.text && JSON.parse(this.text);
    },
    /** The text of each state that a client has stored. */
    writes: [],
    /** The holder's lock information, while there is one. */
    lock: undefined,

    /** Gives the function that releases the lock. */
    lockAsColleague() {
      this.lock = COLLEAGUE;
      return () => (this.lock = undefined);
    },

    /** Stores the next serial, as an apply elsewhere would. `edit` changes the state; by default it adds an output. */
    writeAsColleague(edit = (state) => (state.outputs.colleague = { value: state.serial, type: "number" })) {
      const { state } = this;
      state.serial += 1;
      edit(state);
      this.text = JSON.stringify(state, null, 2);
    },
  };
}

function handle(slot, { method, query, body }) {
  const locked = { status: 423, body: slot.lock };
  switch (method) {
    case "GET":
      return slot.text === undefined ? { status: 404 } : { body: slot.text };
    case "POST":
      if (slot.lock && slot.lock.ID !== query.ID) return locked;
      slot.text = body;
      slot.writes.push(body);
      return {};
    case "LOCK":
      if (slot.lock) return locked;
      slot.lock = JSON.parse(body);
      return {};
    case "UNLOCK":
      // `force-unlock` sends no lock information.
      if (body && slot.lock && slot.lock.ID !== JSON.parse(body).ID) return locked;
      slot.lock = undefined;
      return {};
    default:
      return { status: 405 };
  }
}
