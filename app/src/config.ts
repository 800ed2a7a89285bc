/** What `harlab app` knows of the model and of Python's arithmetic: see `harlab.app.config`. */

export interface Config {
  version: string;
  model: ModelInfo;
  states: State[];
  has_mets: boolean;
  /** Without curves, a window's METs are the mean of the parts', by their probabilities. */
  has_curves: boolean;
  /** Whether time is shown by intensity, or else by class. */
  shows_intensities: boolean;
  /** Under this, harlab refuses a file of motion. */
  least_rate_hz: number;
  resampling: ResamplingConstants;
  smoothing: SmoothingConstants;
  steps: StepConstants;
  wear: WearConstants;
  energy: EnergyConstants;
}

export interface ModelInfo {
  sha256: string;
  input_name: string;
  output_name: string;
  activity_output_name?: string;
  fine_output_name?: string;
  task: string;
  classes: string[];
  class_parts: string[];
  met_values: Record<string, number | undefined>;
  channels: string[];
  rate_hz: number;
  window_samples: number;
  hop_samples: number;
  max_gap_seconds: number;
  provenance: Provenance;
}

export interface Provenance {
  simulated?: boolean;
  datasets?: Record<string, { credit?: string; terms?: string }>;
  /** That of the model from which this one was fine-tuned. */
  started_from?: Provenance;
}

/** What is smoothed: an activity, or a class if the model has none. */
export interface State {
  class: string;
  activity?: string;
  parts: Part[];
  /** For the smoother. Only an activity has these two. */
  bout_seconds?: number;
  log_prior?: number;
}

/** Pairs of a place and its METs, in rising order of place. */
export type Curve = [number, number][];

/** A `column` of the model's finest output, such as stairs in one direction. */
export interface Part {
  column: number;
  /** 0 for a model without MET values. */
  met: number;
  met_by_cadence: Curve;
  met_by_size: Curve;
  /** Which steps count in it: all, only those that are clear from the signal alone, or none. */
  steps: "all" | "clear" | "none";
}

export interface ResamplingConstants {
  filter_reach: number;
  rate_tolerance: number;
  cutoff_of_nyquist: number;
  fastest_filtered_hz: number;
  least_samples_per_second: number;
  least_still_hz: number;
  plainly_still_g: number;
}

export interface SmoothingConstants {
  restart: number;
  lag: number;
  memory: number;
  least_probability: number;
  evidence_power: number;
  posterior_power: number;
  new_value_weight: number;
}

export interface StepConstants {
  rhythm: RhythmConstants;
  neighbours: number;
  delay_seconds: number;
  max_gap_seconds: number;
  least_sure_seconds: number;
  least_repetition: number;
  steady_within: number;
  harmonic_beyond: number;
  sure: { repetition: number; bounce: number };
  likely: { repetition: number; bounce: number };
}

export interface RhythmConstants {
  rate: number;
  least_gravity: number;
  usual_g: number;
  growth: number;
  strictness: number;
  near_hz: number;
  least_own_share: number;
  least_motion_g: number;
  /** A weight for each sample of a frame. */
  taper: number[];
  hz: number[];
  /** A weight for each frequency. */
  band: number[];
  cadences: { per_minute: number; overlap: number; cm_per_g: number }[];
}

export interface WearConstants {
  epoch_seconds: number;
  still_g: number;
  same_orientation_g: number;
  bridged_seconds: number;
  not_worn_seconds: number;
}

export interface EnergyConstants {
  intensities: string[];
  most_sedentary_met: number;
  least_moderate_met: number;
  least_vigorous_met: number;
  guideline_minutes: number;
  kcal_per_kg_and_met_hour: number;
  ranges: Record<"weight_kg" | "height_cm" | "age_years", [number, number]>;
}
