import { messageOf } from '@unstale/core';
import { turnsOf } from '@unstale/demo';
import { summarize, type Measurement, type RowResult } from '../report/results.js';
import type { RemoteTrial } from './contender-process.js';
import type { Row } from './row.js';

/** The contenders take turns, one round each, so that other load on the machine affects them all alike. */
export async function runRow(row: Row, rounds: number, start: (contender: number) => RemoteTrial): Promise<RowResult> {
  const participants = row.contenders.map((_, index) => {
    const measurement: Measurement = { rounds: [] };
    return { trial: start(index), measurement };
  });

  /** A contender that fails drops out; the others go on. */
  async function attempt(participant: (typeof participants)[number], action: (trial: RemoteTrial) => Promise<unknown>) {
    if (participant.measurement.error !== undefined) return;
    try {
      await action(participant.trial);
    } catch (error) {
      participant.measurement.error = messageOf(error);
      participant.measurement.isSkipped = (error as { code?: unknown }).code === 'SERVER_NOT_INSTALLED';
    }
  }

  await Promise.all(participants.map((participant) => attempt(participant, (trial) => trial.ready)));
  for (let round = 0; round < rounds; round++) {
    for (const participant of turnsOf(participants, round)) {
      await attempt(participant, async (trial) => participant.measurement.rounds.push(await trial.round()));
    }
  }
  for (const participant of participants) {
    await attempt(participant, async (trial) => (participant.measurement.details = await trial.details()));
  }
  await Promise.all(participants.map(({ trial }) => trial.close()));
  return summarize(
    row,
    participants.map(({ measurement }) => measurement),
  );
}
