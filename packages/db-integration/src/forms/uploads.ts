import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FormField } from '../definitions/forms.js';
import { getOwn } from '../definitions/rules.js';
import { hasCode } from '../errors.js';
import { formatBytes } from '../http/body.js';
import { DiscardedFile } from '../http/multipart.js';
import type { Handler } from '../http/router.js';
import type { Site } from '../site.js';
import type { ColumnSchema } from '../tables.js';
import type { Problem } from '../values.js';
import type { Field } from './fields.js';
import { extensionOf, IMAGE_TYPES, isStoredName, STORED_NAME_LENGTH } from './stored-files.js';

const DEFAULT_MAX_BYTES = 5 * 1024 * 1024;
const MAX_FILES = 20;

const pathOf = (site: Site, name: string) => join(site.options.uploads!.directory, name);

/** As many as the column has room for. */
export const maxFilesOf = ({ multiple }: FormField, { length = Infinity }: ColumnSchema): number =>
  multiple ? Math.min(MAX_FILES, Math.floor((length + 1) / (STORED_NAME_LENGTH + 1))) : 1;

export const acceptedExtensions = ({ accept }: FormField): string[] | undefined =>
  accept?.map((extension) => extension.toLowerCase().replace(/^\.?/, '.'));

export const maxBytesOf = (site: Site, field: FormField): number =>
  Math.min(field.maxBytes ?? Infinity, site.options.uploads?.maxBytes ?? DEFAULT_MAX_BYTES);

export function checkUpload(site: Site, field: FormField, file: File): Problem | undefined {
  const [max, accepted] = [maxBytesOf(site, field), acceptedExtensions(field)];
  if (file.size > max || file instanceof DiscardedFile)
    return { problem: 'tooLarge', details: { size: formatBytes(max) } };
  if (!accepted || accepted.includes(extensionOf(file.name))) return undefined;
  return { problem: 'invalidFileType', details: { types: accepted.join(', ') } };
}

export async function storeUpload(site: Site, name: string, file: File): Promise<void> {
  await mkdir(site.options.uploads!.directory, { recursive: true });
  await writeFile(pathOf(site, name), Buffer.from(await file.arrayBuffer()), { flag: 'wx' });
}

/** Deletes only files with a name that `newStoredName` could have made, so a column cannot point at other files. */
export async function removeUploads(site: Site, names: readonly unknown[]): Promise<void> {
  await Promise.all(names.filter(isStoredName).map((name) => rm(pathOf(site, name), { force: true })));
}

export const serveUpload: Handler = async ({ site }, { name }) => {
  if (!site.options.uploads || !isStoredName(name)) return undefined;
  const bytes = await readFile(pathOf(site, name)).catch((error: unknown) => {
    if (!hasCode(error, 'ENOENT')) throw error;
  });
  const image = getOwn(IMAGE_TYPES, extensionOf(name));
  const headers = {
    'content-type': image ?? 'application/octet-stream',
    'content-disposition': image ? 'inline' : `attachment; filename="${name}"`,
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
    'cache-control': 'private, max-age=3600',
  };
  return bytes ? new Response(bytes, { headers }) : undefined;
};

/** The most that a form's files may hold together. */
export const uploadBytesOf = (site: Site, fields: readonly Field[]): number =>
  fields.reduce(
    (sum, { type, settings, column }) =>
      sum + (type === 'upload' ? maxBytesOf(site, settings) * maxFilesOf(settings, column) : 0),
    0,
  );
