import { describeEndpoint } from '@unstale/core';
import type { Settings } from '../settings/settings.js';
import { ControlConnection } from '../wire/control-connection.js';
import { Cluster } from './cluster.js';
import { SentinelSet } from './sentinel.js';
import { SingleMaster } from './single-master.js';
import type { Timing, Topology } from './topology.js';

export function createTopology(settings: Settings, timing: Timing): Topology {
  if (settings.kind === 'cluster') return new Cluster(settings, timing);
  if (settings.kind === 'sentinel') return new SentinelSet(settings, timing);
  const target = `Redis at ${describeEndpoint(settings.endpoint)}`;
  return new SingleMaster(target, (signal) => ControlConnection.open(settings, signal), timing);
}
