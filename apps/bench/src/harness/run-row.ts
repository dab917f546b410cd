import { messageOf } from '@unstale/core';
import { turnsOf } from '@unstale/demo';
import { summarize, type Measurement, type RowResult } from '../report/results.js';
import type { RemoteTrial } from './contender-process.js';
import type { Row } from './row.js';

/** The contenders take turns, one round each, so that whatever else the machine does falls on all of them. */
export async function runRow(row: Row, rounds: number, start: (contender: number) => RemoteTrial): Promise<RowResult> {
  const entrants = row.contenders.map((_, index) => {
    const measurement: Measurement = { rounds: [] };
    return { trial: start(index), measurement };
  });

  /** A contender that fails drops out; the others go on. */
  async function attempt(entrant: (typeof entrants)[number], step: (trial: RemoteTrial) => Promise<unknown>) {
    if (entrant.measurement.error !== undefined) return;
    try {
      await step(entrant.trial);
    } catch (error) {
      entrant.measurement.error = messageOf(error);
      entrant.measurement.isSkipped = (error as { code?: unknown }).code === 'SERVER_NOT_INSTALLED';
    }
  }

  await Promise.all(entrants.map((entrant) => attempt(entrant, (trial) => trial.ready)));
  for (let round = 0; round < rounds; round++) {
    for (const entrant of turnsOf(entrants, round)) {
      await attempt(entrant, async (trial) => entrant.measurement.rounds.push(await trial.round()));
    }
  }
  for (const entrant of entrants) {
    await attempt(entrant, async (trial) => (entrant.measurement.details = await trial.details()));
  }
  await Promise.all(entrants.map(({ trial }) => trial.close()));
  return summarize(
    row,
    entrants.map(({ measurement }) => measurement),
  );
}
