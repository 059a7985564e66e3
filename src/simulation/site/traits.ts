import { AIR_TRAITS } from './air-traits.js';
import { CLUTTER_TRAITS } from './clutter-traits.js';
import { RADAR_TRAITS } from './radar-traits.js';
import type { Trait, Values } from './trait.js';

const LIST = { ...CLUTTER_TRAITS, ...AIR_TRAITS, ...RADAR_TRAITS };

export type TraitName = keyof typeof LIST;

/** Every trait, in the order in which they act. */
export const TRAITS: Record<TraitName, Trait> = LIST;

/** For each trait: its severity, or any of its severity and options, or true for the usual ones, or false for none. */
export type Traits = Partial<Record<TraitName, number | Values | boolean>>;

/** What every site has, unless it is told otherwise. It also has the phase noise that gives its spectrum's floor. */
export const TIDY: Traits = { clutter: true, empty: true, 'width-spread': true, 'dc-spread': true };

/** None of these changes the median cell's spectrum, so the right width ratio is 1. */
export const UNTIDY: Traits = {
  'width-spread': 0.25,
  'dc-spread': 4,
  insects: { severity: 15, to: 60 },
  showers: 2,
  traffic: 3,
  flicker: 10,
  'noise-step': { severity: 6, to: 20 },
};
