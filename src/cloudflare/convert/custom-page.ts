// `tfmend fix` runs this rewrite on each `cloudflare_custom_pages` block (`rewrite: custom-page` in its playbook).
import { removePartsWithNote, type Rewrite, valueIn } from "../../block-model/body.js";

/**
 * v4 sent `state = "customized"` whatever the block said. So any other `state` is removed with a note, and `fix` then
 * writes the playbook's default, "customized", in its place.
 *
 *   state = "default"
 *   ->
 *   state = "customized"
 */
export const customPage: Rewrite = (body, { addNote }) => {
  if (valueIn(body, "state")?.literal === "customized") return [{ body }];
  return [{ body: removePartsWithNote(body, ["state"], addNote, 'v4 sent "customized" whatever it was given.') }];
};
