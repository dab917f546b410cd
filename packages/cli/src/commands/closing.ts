import type { Report } from '../output/report.js';

/** After a failure, a failure to close is only its echo, and must not replace the report. */
export async function closing(resource: { close(): Promise<void> }, work: () => Promise<Report>): Promise<Report> {
  let report: Report | undefined;
  try {
    return (report = await work());
  } finally {
    await resource.close().catch((error: unknown) => {
      if (report && !report.error) throw error;
    });
  }
}
