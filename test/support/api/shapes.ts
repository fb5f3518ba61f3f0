import { PLATFORM } from "./shapes/platform.js";
import { TRAFFIC } from "./shapes/traffic.js";
import { ZERO_TRUST } from "./shapes/zero-trust.js";

// What the API makes of an object that it is sent. The fields and defaults follow its recorded replies.
//
//   at         the end of the object's path, with * for an ID or a name
//   defaults   what fills in for a field that a POST or PUT leaves out
//   stamps     the names of the times of its creation and its last change
//   own        the fields that only the API sets; they outlast a PUT
//   finish     whatever else the API does to it
//   namedBy    the field that ends its path, where that is not a new ID
//   always     it exists before anything is written
const SHAPES = [...TRAFFIC, ...ZERO_TRUST, ...PLATFORM].map((shape) => ({
  ...shape,
  pattern: new RegExp(`${shape.at.replace(/^(?!\^)/, "/").replaceAll("*", "[^/]+")}$`),
}));

export const shapeAt = (path) => SHAPES.find(({ pattern }) => pattern.test(path)) ?? {};
