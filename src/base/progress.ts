/**
 * A callback that reports how far a long job has come, as in `progress("Looking up objects", 40, 200)`. With a `total`
 * of 0, the label is a notice, such as a wait for the rate limit. The CLI decides whether and how to show either.
 */
export type Progress = (label: string, done: number, total: number) => void;
