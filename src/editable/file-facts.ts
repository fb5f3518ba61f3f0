/** What is known of a configuration file before it is parsed. */
export interface FileFacts {
  /** The path relative to the root module, with forward slashes. */
  readonly name: string;
  readonly path: string;
  /** It is undefined for a file that tfmend creates. */
  readonly textOnDisk: string | undefined;
  /** A sentence that says why tfmend must not write the file. Its edits become todos. */
  readonly lockedBecause?: string | undefined;
  /** True for a file such as `root.hcl`, from which Terragrunt generates blocks. No new block may go into it. */
  readonly isTerragruntTemplate?: boolean | undefined;
}
