import type { Report } from '../output/report.js';

/**
 * Runs `work`, then closes the resource. If `work` failed, an error from closing is dropped, so the cause is reported.
 */
export async function runAndClose(resource: { close(): Promise<void> }, work: () => Promise<Report>): Promise<Report> {
  let report: Report | undefined;
  try {
    return (report = await work());
  } finally {
    await resource.close().catch((error: unknown) => {
      if (report && !report.error) throw error;
    });
  }
}
