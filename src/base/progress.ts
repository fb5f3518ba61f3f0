/** A callback that reports how far a long job has come. The CLI decides whether and how to show it. */
export type Progress = (label: string, done: number, total: number) => void;
