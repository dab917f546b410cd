import { InvalidArgumentError } from 'commander';

/** Reads the number after a command-line option. */
export function numberBetween(least: number, most: number, kind: 'number' | 'whole number' = 'number') {
  return (text: string): number => {
    const value = Number(text);
    if (value >= least && value <= most && (kind === 'number' || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${least} to ${most}.`);
  };
}
