// Every use of an undocumented part of ioredis is in this file. docs/client-libraries.md lists them.

import type { Socket } from 'node:net';
import { checkClientInternals, isRecord } from '@unstale/core';
import type { ClusterNode } from 'ioredis';
import type { RedisClient } from './settings/options.js';

const IOREDIS = { name: 'ioredis', testedVersion: '6.2.0' };

interface ClientInternals extends RedisClient {
  readonly isCluster?: boolean;
  readonly startupNodes?: readonly ClusterNode[];
  /** Set on connecting. */
  readonly condition?: { readonly select?: number } | null;
}

/** The addresses that the user's `Cluster` was created with, or `undefined` for a `Redis`. */
export function startupNodesOf(client: RedisClient): readonly ClusterNode[] | undefined {
  const { isCluster, startupNodes } = client as ClientInternals;
  if (isCluster) checkClientInternals(IOREDIS, { 'Cluster.startupNodes': Array.isArray(startupNodes) });
  return startupNodes;
}

/** The database that the user's `Redis` is on, after any `select`. It is `undefined` until the client connects. */
export function selectedDatabaseOf(client: RedisClient): number | undefined {
  const { status, condition } = client as ClientInternals;
  const hasSelect = isRecord(condition) && 'select' in condition;
  if (status === 'ready') checkClientInternals(IOREDIS, { 'Redis.condition.select': hasSelect });
  return condition?.select;
}

/** For a client that has connected. Our sockets emit only `data` events, and `takeOverSocket` relies on them too. */
export function checkReadsDataEvents(socket: Socket): void {
  if (socket.destroyed) return;
  checkClientInternals(IOREDIS, { 'a "data" listener on its socket': socket.listenerCount('data') > 0 });
}

/** Sends what arrives on an idle client's socket to `onData`, in place of ioredis's parser. */
export function takeOverSocket(socket: Socket, onData: (data: Buffer) => void): void {
  socket.removeAllListeners('data').on('data', onData);
}
