import { shapeAt } from "./shapes.js";
import { hash, membersOf, nameOf, parentOf, PART_OF_PROFILE, ZONE_SETTINGS } from "./store.js";

const FIRST_TIME = "2025-03-01T12:00:00Z";
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * Changes the store, and gives the envelope's `result`, or nothing where the API answers 404. A PUT replaces an object,
 * and what it leaves out goes back to its default. A PATCH merges.
 */
export function write(store, method, path, body) {
  const route = ROUTES.find(([methods, pattern]) => methods.includes(method) && pattern.test(path));
  if (route) return { result: route[2](store, path, body, method) };
  const { always } = shapeAt(path);
  if (method === "POST" && !always) return { result: create(store, path, body) };
  if (!(path in store) && !always) return undefined;
  if (method === "DELETE") {
    Reflect.deleteProperty(store, path);
    return { result: { id: nameOf(path) } };
  }
  return { result: save(store, path, method === "PATCH" ? merge(store[path], body) : body) };
}

// The writes that are not one object at its own path.
const ROUTES = [
  [
    ["PATCH"],
    ZONE_SETTINGS,
    (store, path, { items }) => items.map((item) => saveSetting(store, `${path}/${item.id}`, item)),
  ],
  [["PATCH", "PUT"], /^\/zones\/[^/]+\/settings\/[^/]+$/, saveSetting],
  [["PUT"], /\/rulesets\/phases\/\w+\/entrypoint$/, saveEntryPoint],
  [["POST", "PUT"], /\/rules\/lists\/[^/]+\/items$/, saveListItems],
  [["POST"], /\/access\/apps\/[^/]+\/policies$/, attachPolicy],
  [["POST"], /\/(filters|firewall\/rules)$/, (store, path, items) => items.map((item) => create(store, path, item))],
  [
    ["POST"],
    /\/email\/routing\/(en|dis)able$/,
    (store, path) => save(store, parentOf(path), { enabled: path.endsWith("/enable") }),
  ],
  [
    ["POST"],
    /\/content-upload-scan\/(en|dis)able$/,
    (store, path) => save(store, `${parentOf(path)}/settings`, { value: `${nameOf(path)}d` }),
  ],
  [["POST", "PUT"], /^\/zones\/[^/]+\/subscription$/, savePlan],
  [["POST"], /\/teamnet\/routes\/network\/.+$/, createRoute],
  [["POST"], /\/devices\/policy$/, create],
  [["PUT"], /\/origin_tls_client_auth\/hostnames$/, saveOriginPulls],
  [["PUT"], /\/workers\/domains$/, create],
  [
    ["PUT"],
    PART_OF_PROFILE,
    (store, path, body) => ((store[parentOf(path)] ??= { ...shapeAt(parentOf(path)).defaults })[nameOf(path)] = body),
  ],
  [["PUT"], /\/access\/certificates\/settings$/, (store, path, { settings }) => (store[path] = settings ?? [])],
  [["PUT"], /\/(cloud_connector|waiting_rooms\/[^/]+)\/rules$/, saveRules],
  [["PUT"], /\/snippets\/snippet_rules$/, saveRules],
  [["PUT"], /\/workers\/scripts\/[^/]+\/schedules$/, (store, path, body) => (store[path] = { schedules: body })],
];

function create(store, collection, body) {
  const { namedBy, shownOnce } = shapeAt(`${collection}/new`);
  const name = namedBy ? body[namedBy] : newId(store, collection, body);
  return { ...save(store, `${collection}/${name}`, body), ...shownOnce?.(name) };
}

// An ID follows from the content, so that parallel creates give the same IDs in any order.
function newId(store, collection, body, attempt = 0) {
  const hex = hash(collection, body, attempt);
  let id = hex;
  if (/cfd_tunnel|\/(gateway|access|devices|teamnet|d1|alerting)\//.test(collection))
    id = hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  if (collection.endsWith("/logpush/jobs")) id = String(Number.parseInt(hex.slice(0, 5), 16));
  return `${collection}/${id}` in store ? newId(store, collection, body, attempt + 1) : id;
}

function save(store, path, body) {
  const { defaults, stamps = [], own, finish = (object) => object, always } = shapeAt(path);
  const old = store[path];
  const [created, modified] = stamps;
  const object = {
    ...structuredClone(defaults),
    ...merge({}, body),
    ...(!always && { id: nameOf(path) }),
    ...own?.(nameOf(path)),
    ...(created && { [created]: old?.[created] ?? FIRST_TIME }),
    ...(modified && { [modified]: later(old?.[modified]) }),
  };
  const zone = store[path.split("/", 3).join("/")] ?? { name: "example.com" };
  store[path] = JSON.parse(JSON.stringify(finish(object, { store, path, old, zone })));
  return store[path];
}

/** Every write moves an object's time on, as it does in life. */
function later(time) {
  return time ? new Date(Date.parse(time) + 60_000).toISOString().replace(".000", "") : FIRST_TIME;
}

/** Null stands for leaving a field out, in the elements of a list too. */
function merge(old, patch) {
  if (Array.isArray(patch)) return patch.map((item) => merge(undefined, item));
  if (!isObject(patch)) return patch;
  const merged = { ...(isObject(old) && old) };
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) Reflect.deleteProperty(merged, name);
    else merged[name] = merge(merged[name], value);
  }
  return merged;
}

function saveSetting(store, path, { value }) {
  return (store[path] = { id: nameOf(path), value, editable: true, modified_on: later(store[path]?.modified_on) });
}

function saveEntryPoint(store, path, body) {
  const [, rulesets, phase] = /^(.*)\/phases\/(\w+)\/entrypoint$/.exec(path);
  const old = membersOf(store, rulesets).find((ruleset) => ruleset.phase === phase && ruleset.kind !== "custom");
  return old
    ? save(store, `${rulesets}/${old.id}`, { ...old, ...body })
    : create(store, rulesets, { kind: "zone", phase, ...body });
}

function saveListItems(store, path, items, method) {
  if (method === "PUT") for (const { id } of membersOf(store, path)) Reflect.deleteProperty(store, `${path}/${id}`);
  for (const item of items) create(store, path, item);
  store[parentOf(path)].num_items = membersOf(store, path).length;
  return { operation_id: hash(path, items) };
}

/** An application's own policies are part of it, whichever way they were written. */
function attachPolicy(store, path, body) {
  const policy = create(store, path, body);
  Reflect.deleteProperty(store, `${path}/${policy.id}`);
  const application = store[parentOf(path)];
  application.policies = [...application.policies, policy].sort((a, b) => a.precedence - b.precedence);
  return policy;
}

/** A recorded zone names its plan twice, and a subscription once. */
function savePlan(store, path, body) {
  const { id } = body.rate_plan;
  const legacyId =
    ["free", "pro", "enterprise"].find((one) => id.toLowerCase().includes(one.slice(0, 3))) ?? "business";
  const name = `${legacyId[0].toUpperCase()}${legacyId.slice(1)} Website`;
  store[parentOf(path)].plan = { id: hash(id), name, legacy_id: legacyId };
  return (store[path] = body);
}

function saveOriginPulls(store, path, { config }) {
  return config.map((one) => (store[`${path}/${one.hostname}`] = { ...merge({}, one), status: "active" }));
}

function createRoute(store, path, body) {
  const [routes, network] = path.split("/network/");
  return create(store, routes, { ...body, network });
}

function saveRules(store, path, body) {
  return (store[path] = merge(undefined, body?.rules ?? body ?? []).map((rule, index) => ({
    ...rule,
    id: rule.id || hash(path, index),
  })));
}
