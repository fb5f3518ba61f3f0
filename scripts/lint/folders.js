// What each folder of src may import, besides itself and base. A folder lists only folders that come before it.
// docs/contributing/architecture.md says what each folder is for.

const TERRAFORM = ["state", "hcl", "configuration", "terraform", "terraform-plan", "settings"];
const PROVIDER = ["provider", "block-model", "playbook-schema", "pack", "playbook"];
const READERS = [...TERRAFORM, ...PROVIDER];
const STATE_REPAIR = ["rules", "resolvers", "analysis", "repair"];
const WORKSPACE = ["workspace", "local-copy", "backend"];

export const MAY_IMPORT = {
  base: [],
  guard: [],
  action: [],

  // Terraform's own files and program.
  state: [],
  hcl: ["state"],
  configuration: ["state", "hcl"],
  terraform: ["state", "configuration"],
  "terraform-plan": ["state", "configuration", "terraform"],
  settings: ["state"],

  // What is known of a provider.
  provider: ["state"],
  "block-model": ["hcl"],
  "playbook-schema": [],
  pack: ["state", "provider", "block-model", "playbook-schema"],
  playbook: ["state", "playbook-schema", "pack"],
  "type-facts": ["terraform-plan", ...PROVIDER],

  // Repairing the state.
  rules: ["state", ...PROVIDER],
  resolvers: ["state", ...PROVIDER],
  analysis: [...READERS, "rules"],
  repair: [...READERS, "rules", "resolvers", "analysis"],

  // Checking a Terraform plan.
  relay: ["state", "configuration", ...PROVIDER],
  verify: [...READERS, "type-facts", "resolvers", "relay"],
  explain: ["state", ...PROVIDER],

  // Editing the configuration.
  editable: ["state", "hcl", "configuration", "provider", "block-model"],
  "fix-inputs": [...READERS, "rules", "analysis", "verify", "editable"],
  convert: [...READERS, "rules", "analysis", "editable", "fix-inputs"],
  "keep-live": [...READERS, "type-facts", "analysis", "verify", "editable", "fix-inputs", "convert"],
  modules: ["hcl", "configuration", "editable"],
  fix: [...READERS, ...STATE_REPAIR, "verify", "editable", "fix-inputs", "convert", "keep-live", "modules"],

  // Taking an environment through the upgrade.
  workspace: [...READERS, ...STATE_REPAIR, "relay", "verify"],
  "local-copy": [...READERS, ...STATE_REPAIR, "verify", "workspace"],
  backend: [...READERS, "analysis", "workspace", "local-copy"],
  doctor: [...READERS, "analysis", "relay", "workspace", "backend"],
  flow: [...READERS, ...STATE_REPAIR, "workspace"],
  steps: [...READERS, ...STATE_REPAIR, ...WORKSPACE, "verify", "modules", "fix", "flow"],
  questions: [
    ...READERS,
    ...STATE_REPAIR,
    ...WORKSPACE,
    "type-facts",
    "verify",
    "explain",
    "modules",
    "fix",
    "flow",
    "steps",
  ],

  // The Cloudflare pack, and the two entry points. Only they may import it.
  cloudflare: ["state", "hcl", ...PROVIDER, "resolvers"],
  cli: [
    ...READERS,
    ...STATE_REPAIR,
    ...WORKSPACE,
    "guard",
    "relay",
    "verify",
    "explain",
    "fix",
    "doctor",
    "flow",
    "steps",
    "questions",
    "cloudflare",
  ],
  index: [...READERS, ...STATE_REPAIR, "fix", "cloudflare"],
};
