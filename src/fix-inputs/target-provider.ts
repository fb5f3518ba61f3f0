// Answers the questions that the passes of `tfmend fix` have about the new provider release. For example, 5.22.0 has a
// schema for `cloudflare_dns_record`, and lacks `cloudflare_record`.
import type { Playbook } from "../playbook/playbook.js";
import type { Provider } from "../provider/provider.js";
import type { TypeSchema } from "../provider/schema.js";
import { impliedProvider } from "../state/address.js";
import { type Instance, providerType } from "../state/state.js";

/** The provider release that the configuration is going to: its schemas, and the playbook for the upgrade. */
export class TargetProvider {
  constructor(
    /** For example, `5.22.0`. */
    readonly version: string,
    /** The provider's binary, or stored measurements of it if the binary is not installed. */
    readonly provider: Provider,
    readonly playbook: Playbook,
  ) {}

  /** Returns the schema of a resource type, or undefined if the target provider has no such type. */
  schemaOf(type: string): TypeSchema | undefined {
    return this.provider.schema(type);
  }

  /** Whether a type belongs to this provider in any release: `cloudflare_record` does, and `aws_instance` does not. */
  isOwnType(type: string): boolean {
    return impliedProvider(type) === providerType(this.playbook.pack.source);
  }

  /**
   * Whether a type belongs to this provider and is missing in the target release, as `cloudflare_record` is in v5.
   * The provider's bare name, as in `provider = cloudflare.eu`, has no underscore and is not a type.
   */
  isMissingType(type: string): boolean {
    return this.isOwnType(type) && type.includes("_") && !this.schemaOf(type);
  }

  /** Whether the old provider (v4) wrote a state entry. It is false once the entry has been upgraded or imported. */
  isFromOldProvider(instance: Instance | undefined): instance is Instance {
    const { releases } = this.playbook.pack;
    return instance !== undefined && releases?.isWrittenByOldProvider(instance, this.schemaOf(instance.type)) === true;
  }
}
