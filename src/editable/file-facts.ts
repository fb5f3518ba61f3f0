/** What `tfmend fix` knows of a configuration file before it parses the file. */
export interface FileFacts {
  /** The path relative to the root module, with forward slashes, such as `modules/site/main.tf`. */
  readonly name: string;
  /** The absolute path. */
  readonly path: string;
  /** The text that tfmend read. It is undefined for a file that tfmend creates. */
  readonly textOnDisk: string | undefined;
  /** A sentence that says why tfmend must not write the file, as in a remote module. Its edits are left to the user. */
  readonly lockedBecause?: string | undefined;
  /** True for a file such as `root.hcl`, from which Terragrunt generates blocks. No new block may go into it. */
  readonly isTerragruntTemplate?: boolean | undefined;
}
