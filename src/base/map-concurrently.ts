/**
 * Maps items with an async function, with at most `concurrency` calls running at a time. The results are in the order
 * of the items. After a call fails, no new call starts.
 *
 * An item gets its promise only when its turn comes, so a state with thousands of instances needs little memory.
 */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  concurrency: number,
  map: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  // All workers share this iterator, so each item is taken once.
  const queue = items.entries();
  let hasFailed = false;
  const runWorker = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (hasFailed) return;
      results[index] = await map(item).catch((error: unknown) => {
        hasFailed = true;
        throw error;
      });
    }
  };
  await Promise.all(Array.from({ length: concurrency }, runWorker));
  return results;
}
