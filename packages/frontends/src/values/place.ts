/** Where something lies inside a value. The outermost place has no parent, and its `key` is the value's name. */
export interface Place {
  readonly parent: Place | undefined;
  readonly key: unknown;
}

/** The key of a step that cannot be written as a property, such as into a Set. */
export class PathSegment {
  constructor(readonly text: string) {}
}

const MAX_STEPS = 12;
const MAX_KEY_LENGTH = 40;

/** The place as JavaScript would write it, such as `value.rows[0].price`. */
export function pathOf(place: Place): string {
  const steps: string[] = [];
  for (; place.parent; place = place.parent) steps.push(stepOf(place.key));
  steps.reverse();
  if (steps.length > MAX_STEPS) steps.splice(MAX_STEPS / 2, steps.length - MAX_STEPS, '…');
  return String(place.key) + steps.join('');
}

export function mapStep(key: unknown): PathSegment {
  const isShown = typeof key === 'string' || typeof key === 'number';
  return new PathSegment(`.get(${isShown ? quoted(key) : '…'})`);
}

function stepOf(key: unknown): string {
  if (key instanceof PathSegment) return key.text;
  const name = String(key);
  if (/^\d{1,10}$/.test(name)) return `[${name}]`;
  return name.length <= MAX_KEY_LENGTH && /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${quoted(name)}]`;
}

function quoted(key: string | number): string {
  return JSON.stringify(typeof key === 'string' ? key.slice(0, MAX_KEY_LENGTH) : key);
}
