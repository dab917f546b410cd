import { setImmediate } from 'node:timers/promises';
import { GCProfiler, getHeapStatistics } from 'node:v8';

/** The bytes of heap that `run` allocates: what the heap grew by, and what was collected meanwhile. */
export async function measureAllocation(run: () => Promise<unknown>): Promise<number> {
  const profiler = new GCProfiler();
  const before = getHeapStatistics().used_heap_size;
  profiler.start();
  await run();
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return Math.max(0, bytes);
}

/** The bytes that are still reachable, Buffers included. */
export async function heldBytes(): Promise<number> {
  if (!globalThis.gc) throw new Error('Measuring memory needs node --expose-gc.');
  // Buffers are freed only after the collection that finds them dead.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await setImmediate();
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}
