import { messageOf, UnstaleError } from '@unstale/core';

/** Runs every task to its end, and only then rejects, naming each one that failed. */
export async function runEach<Item>(
  items: Iterable<Item>,
  task: (item: Item) => unknown,
  failure: { code: string; describe: (item: Item) => string },
): Promise<void> {
  const all = [...items];
  const outcomes = await Promise.allSettled(all.map(async (item) => await task(item)));
  const failed = outcomes.flatMap((outcome, index) =>
    outcome.status === 'rejected' ? [{ item: all[index]!, error: outcome.reason as unknown }] : [],
  );
  if (failed.length === 0) return;
  const lines = failed.map(({ item, error }) => `${failure.describe(item)}: ${messageOf(error)}`);
  const others = failed.length < all.length ? ['The others succeeded.'] : [];
  const cause = new AggregateError(failed.map(({ error }) => error));
  throw new UnstaleError(failure.code, [...lines, ...others].join('\n'), { cause });
}
