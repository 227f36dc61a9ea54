// Modules that scripts/build.js generates.

declare module 'embedded:kernels' {
  export const base64: string;
  export const sharedFlagAt: number;
}

declare module 'embedded:worker' {
  export const workerSource: string;
}

declare module 'embedded:version' {
  export const version: string;
}

declare module 'embedded:highs-binary' {
  /** In gzip and base64. */
  export const compressed: string;
}

declare module 'embedded:highs-loader' {
  export default function start(options: object): Promise<unknown>;
}

declare module 'embedded:openHighs' {
  export const workerSource: string;
}

declare module 'embedded:solver-worker' {
  export const workerSource: string;
}

declare module 'embedded:sample-problem' {
  export const problem: string;
  export const lattice: string;
}
