// The package has no types.
declare module "bidi-js" {
  export default function create(): {
    getEmbeddingLevels(text: string): { levels: Uint8Array; paragraphs: { level: number }[] };
  };
}
