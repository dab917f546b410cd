#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { runAndExit } from '@unstale/cli';

runAndExit(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version);
