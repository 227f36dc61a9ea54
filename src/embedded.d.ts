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
