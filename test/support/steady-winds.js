// Simulated winds for the check on stuck sensors: weather that changes over hours, with gusts that change in minutes.
import { Random } from '../../src/statistics/random.ts';
import { MPH_PER_MPS } from './wind-logs.js';

/**
 * Readings every `stepMin`, rounded to `resolutionMps`. `weather` and `gusts` are the standard deviations of ln(wind)
 * from each cause, whose memories are 12 hours and 10 minutes.
 */
export function simulatedReadings({ days, stepMin, resolutionMps, weather, gusts, seed }) {
  const random = new Random(seed);
  const wanderer = (deviation, memoryMin) => {
    const kept = Math.exp(-stepMin / memoryMin);
    let value = deviation * random.normal();
    return () => (value = kept * value + deviation * Math.sqrt(1 - kept ** 2) * random.normal());
  };
  const [slow, quick] = [wanderer(weather, 720), wanderer(gusts, 10)];
  return Array.from({ length: (days * 1440) / stepMin }, (_, i) => {
    const timeMs = Date.UTC(2024, 0, 1, 0, i * stepMin);
    const windMps = resolutionMps * Math.round((4 * Math.exp(slow() + quick())) / resolutionMps);
    return { startMs: timeMs, endMs: timeMs, windMph: MPH_PER_MPS * windMps };
  });
}
