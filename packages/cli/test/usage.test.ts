import { expect, it } from 'vitest';
import { project } from './project.js';

const COMMANDS = [
  'cache:flush',
  'cache:flushtags',
  'cache:warmup',
  'cache:gc',
  'cache:list',
  'sql:translate',
  'db:import',
];

it.each(COMMANDS)('%s has help, with no configuration', async (command) => {
  const { code, stdout } = await project().run(`${command} --help`);
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`Usage: unstale ${command}[^]*--config[^]*--json`));
});

it('prints its version', async () => {
  expect(await project().run('--version')).toMatchObject({ code: 0, stdout: '1.2.3\n' });
});

it.each([
  ['cache:flsh', /Did you mean cache:flush/],
  ['cache:flushtags', /missing required argument/],
  ['cache:flush --group ,', /names nothing/],
  ['sql:translate --to db2', /sqlite, postgres/],
  ['db:import a.sql --ulr=mysql://root:hunter2@host/site', /root:\*\*\*@/],
])('refuses %s', async (args, message) => {
  const error = { code: 'INVALID_USAGE', message: expect.stringMatching(message) };
  expect(await project().json(args)).toEqual({ code: 2, ok: false, error });
});

it('says when there is no configuration, or a faulty one', async () => {
  expect(await project().run('cache:gc')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('unstale.config.ts'),
  });
  const faulty = project({ 'unstale.config.json': { cacheConfigurations: { pages: { bakend: 'redis' } } } });
  expect(await faulty.json('cache:gc')).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining('Did you mean "backend"') },
  });
});

it('keeps its output clean and exits, whatever the configuration logs or leaves running', async () => {
  const source = "console.log('noise');\nsetInterval(() => {}, 1000);\nexport default { prefix: 'site' as string };";
  expect(await project({ 'etc/site.ts': source }).json('--config etc/site.ts cache:gc')).toMatchObject({
    code: 0,
    ok: true,
  });
});

it('fails when a warm-up can never finish', async () => {
  const source = "export default { extensions: [{ name: 'stuck', warmup: () => new Promise(() => {}) }] };";
  expect(await project({ 'unstale.config.mjs': source }).json('cache:warmup')).toMatchObject({ code: 1, ok: false });
});
