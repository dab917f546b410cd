import { pick, type Random } from './random.js';

const SUBJECTS = ['City council', 'Harbour crew', 'Night market', 'Youth choir', 'Rail operator', 'Local bakery'];
const VERBS = ['unveils', 'postpones', 'celebrates', 'rethinks', 'doubles', 'defends', 'tests', 'restores'];
const OBJECTS = ['winter timetable', 'river walk', 'solar roof', 'reading room', 'cycle bridge', 'summer festival'];
const ENDINGS = ['after a long debate', 'ahead of schedule', 'despite the rain', 'with help from schools', 'at last'];

export function headline(random: Random): string {
  return `${pick(random, SUBJECTS)} ${pick(random, VERBS)} ${pick(random, OBJECTS)} ${pick(random, ENDINGS)}`;
}

export function paragraph(random: Random, sentences: number): string {
  return Array.from({ length: sentences }, () => `${headline(random)}.`).join(' ');
}

export function slugOf(text: string): string {
  return text.toLowerCase().replaceAll(' ', '-');
}
