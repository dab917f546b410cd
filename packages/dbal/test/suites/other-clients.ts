import { expect, it, onTestFinished, vi } from 'vitest';
import { type Engine, open, openCached, withPages } from '../support/engines.js';

export function describeOtherClients({ name, newUrl, server }: Engine) {
  it.each([[[1]], [[]]])(
    'points from a numbered placeholder to ? and to unstale/pg, with the parameters %j',
    async (params) => {
      const db = await withPages(open({ url: await newUrl() }));
      await expect(db.query('SELECT * FROM pages WHERE uid = $1', params)).rejects.toThrow(/write \? .*"unstale\/pg"/);
    },
  );

  it.runIf(name === 'mariadb')('warns once of a result cache on a standby', async () => {
    const url = await newUrl();
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const read = (db, uid) => db.query('SELECT * FROM pages WHERE uid = ?', [uid], { cache: true });
    await read(await withPages(openCached({ url })), 1);
    expect(warn).not.toHaveBeenCalled();
    await server().command('SET GLOBAL read_only = ON');
    onTestFinished(async () => void (await server().command('SET GLOBAL read_only = OFF')));
    const db = openCached({ url });
    for (const uid of [1, 2]) await read(db, uid);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('standby'), 'UnstaleWarning']]);
  });
}
