import { isRecord } from '../definitions/check-object.js';
import type { Label } from '../definitions/common.js';
import type { DbIntegrationOptions } from '../definitions/options.js';
import { getOwn } from '../definitions/rules.js';

const LABELS = new Set(['title', 'description', 'label', 'help', 'emptyText', 'subject']);
const LANGUAGE_CODE = /^[a-z]{2}(-\w+)*$/;

export const primaryLanguage = (code: string): string =>
  (code.includes('-') ? code.slice(0, code.indexOf('-')) : code).toLowerCase();

/** English, and every language in which the options have a label. */
export function languagesOf({ title, menu, queries, texts = {} }: DbIntegrationOptions): string[] {
  const found = new Set(['en', ...Object.keys(texts)]);
  function collect(value: unknown, isLabel: boolean): void {
    if (!isRecord(value) && !Array.isArray(value)) return;
    for (const [key, member] of Object.entries(value)) {
      if (isLabel && typeof member === 'string' && LANGUAGE_CODE.test(key)) found.add(key);
      else if (key !== 'hooks') collect(member, LABELS.has(key));
    }
  }
  collect({ title, menu, queries }, false);
  return [...found];
}

/** The codes in an Accept-Language header, in lower case, the most preferred first. */
function acceptedLanguages(header: string | null): string[] {
  const entries = (header ?? '').split(',', 20).map((entry) => {
    const [code = '', weight = '1'] = entry.split(/;\s*q=/);
    return { code: code.trim().toLowerCase(), weight: Number(weight) };
  });
  const wanted = entries.filter(({ code, weight }) => weight > 0 && /^[a-z]{2,3}(-\w{1,8}){0,4}$/.test(code));
  return wanted.sort((a, b) => b.weight - a.weight).map(({ code }) => code);
}

/**
 * The locales in which a visitor may write numbers and dates: the browser's and the page's. If the address chose the
 * language, the browser only adds its region.
 */
export function localesOf(header: string | null, language: string, isChosen: boolean): string[] {
  const [preferred] = acceptedLanguages(header);
  if (preferred && primaryLanguage(preferred) === primaryLanguage(language)) return [preferred];
  return preferred && !isChosen ? [preferred, language] : [language];
}

/** The offered language that an Accept-Language header likes best, or else the first. */
export function negotiateLanguage(header: string | null, offered: readonly string[]): string {
  for (const code of acceptedLanguages(header)) {
    const match =
      offered.find((language) => language.toLowerCase() === code) ??
      offered.find((language) => primaryLanguage(language) === primaryLanguage(code));
    if (match) return match;
  }
  return offered[0]!;
}

export function translate(label: Label, language: string, fallback: string): string {
  if (typeof label === 'string') return label;
  const text = getOwn(label, language) ?? getOwn(label, primaryLanguage(language)) ?? getOwn(label, fallback);
  return text ?? Object.values(label)[0] ?? '';
}
