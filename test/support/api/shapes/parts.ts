export const ON = ["created_on", "modified_on"];
export const AT = ["created_at", "updated_at"];
export const MODIFIED = [undefined, "modified_on"];

export const without = (object, ...names) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
export const setting = (at, value) => ({
  at,
  always: true,
  stamps: MODIFIED,
  defaults: { value },
  own: (id) => ({ id, editable: true }),
});

export const only = (object, names) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => names.includes(name)));
