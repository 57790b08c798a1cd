import { ShelfinkError } from "../errors.js";

/** Fails with `message` if the work takes too long. The work itself is not stopped. */
export async function within<Result>(milliseconds: number, message: string, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new ShelfinkError(message)), milliseconds);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
