import { parseYaml } from "../base/files/parse-yaml.js";
import { Settings } from "./settings.js";

/**
 * Parses and validates the text of a tfmend.yaml. Every scalar is read as text, so `match: 012345678901` keeps its
 * leading zero. If the text is not valid, this throws a `UserError` whose message refers to the file as `name`.
 */
export function parseSettings(text: string, name = "tfmend.yaml"): Settings {
  return parseYaml(text, Settings, {
    name,
    help: "Correct it; docs/configuration.md lists every key.",
    scalarsAsText: true,
  });
}
