import { shapeAt } from "./shapes.js";
import { membersOf, nameOf, parentOf, PART_OF_PROFILE, settingsOf, tunnelToken, ZONE_SETTINGS } from "./store.js";

// A collection may be empty, so it is known by its name: a plural, unless the user chose it.
const isCollection = (path) => /\/([a-z_]+s|cfd_tunnel)$/.test(path) && !/\/(buckets|scripts)$/.test(parentOf(path));

const FILTERS = ["id", "name", "type", "content", "hostname", "network", "virtual_network_id", "account.id"];

/** The envelope's `result` and `result_info`, or nothing where the API answers 404. */
export function read(store, path, query) {
  const result = readObject(store, path);
  if (result !== undefined) return { result };
  if (!isCollection(path) || ZONE_SETTINGS.test(parentOf(path))) return undefined;
  if (path.endsWith("/r2/buckets")) return { result: { buckets: membersOf(store, path) } };
  return paginate(list(store, path).filter(matching(query)), query);
}

function readObject(store, path) {
  const parent = parentOf(path);
  if (path in store) return store[path];
  if (path.endsWith("/tokens/verify")) return { id: "0".repeat(32), status: "active" };
  if (ZONE_SETTINGS.test(path)) return settingsOf(store, path);
  if (ZONE_SETTINGS.test(parent)) return settingsOf(store, parent).find(({ id }) => id === nameOf(path));
  if (/\/cfd_tunnel\/[^/]+\/token$/.test(path) && store[parent]) return tunnelToken(store, parent);
  if (path.includes("/bulk_operations/")) return { id: nameOf(path), status: "completed" };
  if (PART_OF_PROFILE.test(path) && (store[parent] || shapeAt(parent).always))
    return store[parent]?.[nameOf(path)] ?? [];
  if (/\/access\/apps\/[^/]+\/policies$/.test(parent))
    return store[parentOf(parent)]?.policies?.find(({ id }) => id === nameOf(path));
  const { always, defaults } = shapeAt(path);
  if (always) return { ...defaults };
  const [, rulesets, phase] = /^(.*\/rulesets)\/phases\/(\w+)\/entrypoint$/.exec(path) ?? [];
  return phase && membersOf(store, rulesets).find((ruleset) => ruleset.phase === phase && ruleset.kind !== "custom");
}

function list(store, path) {
  // Device profiles are listed under one name and read under another.
  const members = membersOf(store, path.replace(/\/devices\/policies$/, "/devices/policy"));
  if (/\/(gateway\/lists|access\/apps)\/[^/]+\/\w+$/.test(path) && members.length === 0)
    return store[parentOf(path)]?.[nameOf(path)] ?? [];
  return path.endsWith("/rulesets") ? members.map((ruleset) => ({ ...ruleset, rules: undefined })) : members;
}

function matching(query) {
  const passes = (member, filter) => {
    const wanted = query[filter] ?? query[`${filter}.exact`] ?? query[`${filter}_subset`];
    return wanted === undefined || filter.split(".").reduce((value, key) => value?.[key], member) === wanted;
  };
  return (member) =>
    !(query.is_deleted === "false" && member.deleted_at) && FILTERS.every((filter) => passes(member, filter));
}

function paginate(members, query) {
  const page = Number(query.page ?? 1);
  const size = Number(query.per_page ?? 100);
  const result = members.slice((page - 1) * size, page * size);
  const totals = { total_count: members.length, total_pages: Math.max(1, Math.ceil(members.length / size)) };
  return { result, result_info: { page, per_page: size, count: result.length, ...totals } };
}
