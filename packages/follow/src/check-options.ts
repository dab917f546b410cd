import { checkFields, type FieldRules, rules } from '@unstale/core';

const FIELDS: FieldRules = {
  maxStaleness: { ...rules.timeout, required: true },
  url: rules.text,
  alterTables: rules.boolean,
};

/** `where` names the options that hold `follow`. */
export function checkFollowOptions(options: unknown, where: string): void {
  checkFields(options, FIELDS, `"follow" in ${where}`);
}
