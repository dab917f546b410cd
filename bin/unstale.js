#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { runAndExit } from '../dist/cli.js';

runAndExit(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version);
