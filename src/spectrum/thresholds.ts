import { valuesOf, type Threshold } from '../threshold.js';

// prettier-ignore
export const SPECTRUM_THRESHOLDS = {
  bandGrowth: { value: 0.15, unit: '', origin: 'tuned', meaning: "A band's greatest width as a share of its distance from zero, so that it spans a few dB of any clutter shape." },
  nearBinsOverFloor: { value: 2, unit: '×', origin: 'tuned', meaning: "For the paper's method, single bins are kept until the spectrum falls to this times its floor." },
  nearBinsBeyond: { value: 4, unit: 'bands', origin: 'tuned', meaning: "For the paper's method, single bins are kept this far past where the spectrum meets its floor." },
  detection: { value: 12, unit: '', origin: 'derived', meaning: '−ln of the chance that white noise passes for an echo, by its mean or its lag-one correlation.' },
  shortPulses: { value: 64, unit: 'pulses', origin: 'tuned', meaning: "Up to this length the test for white noise can miss an echo, so a gate's power counts too." },
  shortEchoOverNoise: { value: 8, unit: '×', origin: 'tuned', meaning: 'In a short dwell, a gate with this times the power of the quietest tenth of the gates holds an echo.' },
  engineTolerance: { value: 1e-4, unit: '', origin: 'tuned', meaning: "Share by which the fast transform's amplitudes may differ from fft.js's." },
  engineRounding: { value: 3e-7, unit: '', origin: 'derived', meaning: "Error allowed to single precision, as a share of the highest amplitude that a gate's bin could have." },
  exampleLopsided: { value: 10, unit: '×', origin: 'tuned', meaning: "For the report's examples, a gate seems to hold another echo if +v and −v differ by this much." },
  exampleBandBins: { value: 8, unit: 'bins', origin: 'tuned', meaning: "For the report's examples, only bands this wide are compared between +v and −v." },
  exampleClutterDb: { value: 33, unit: 'dB', origin: 'tuned', meaning: "For the report's examples, a gate seems to be clutter if its AC peak is this far over its floor." },
  exampleSteadyAcDb: { value: 15, unit: 'dB', origin: 'tuned', meaning: "For the report's examples, a gate seems steady only if its AC peak is less than this over its floor." },
  exampleSteadyDcDb: { value: 40, unit: 'dB', origin: 'tuned', meaning: "For the report's examples, a gate seems steady only if its DC line is this far over its floor." },
  exampleGates: { value: 48, unit: 'gates', origin: 'tuned', meaning: "Gates of a beam among which the report's examples are chosen." },
} satisfies Record<string, Threshold>;

export const SPECTRUM = valuesOf(SPECTRUM_THRESHOLDS);
