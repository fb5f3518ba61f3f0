import { parseYaml } from "../base/files/parse-yaml.js";
import { Settings } from "./settings.js";

/** Parses the text of a tfmend.yaml. If it is not valid, this throws a `UserError` that calls the file `name`. */
export function parseSettings(text: string, name = "tfmend.yaml"): Settings {
  return parseYaml(text, Settings, {
    name,
    help: "Correct it; docs/configuration.md lists every key.",
    scalarsAsText: true,
  });
}
