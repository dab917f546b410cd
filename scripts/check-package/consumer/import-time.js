const start = performance.now();
await import('unstale');
process.stdout.write(String(performance.now() - start));
