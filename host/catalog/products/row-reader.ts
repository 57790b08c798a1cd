import { ShelfinkError } from "../../errors.js";
import { isColumn, type Column } from "../columns/fields.js";
import type { Row } from "../table/rows.js";
import type { Findings, Remark } from "./remarks.js";

/** A tag is right without these. */
const DISPENSABLE = new Set<string>(["brand", "description", "details", "qr", "unit_price_per", "barcode"]);

/** Reads the cells of one row, and keeps the remarks on them. */
export class RowReader {
  /** Set once a cell is bad that the price or its meaning rests on. */
  isBad = false;

  constructor(
    readonly row: Row,
    private readonly findings: Findings,
  ) {}

  refuse(column: Column | null, message: string): void {
    this.findings.problems.push({ row: this.row.number, column, message });
    this.isBad = true;
  }

  warn(column: Column, message: string): void {
    this.findings.warnings.push({ row: this.row.number, column, message });
  }

  required<T>(column: Column, read: (text: string) => T): T | undefined {
    return this.attempt(column, read, (message) => this.refuse(column, message));
  }

  /** Required to be good, if it is there. */
  given<T>(column: Column, read: (text: string) => T): T | undefined {
    return this.row.cells[column] ? this.required(column, read) : undefined;
  }

  /** The row goes on without it. */
  spare<T>(
    column: Column,
    read: (text: string) => T,
    lead: string = "",
    kind: "problems" | "warnings" = "warnings",
  ): T | undefined {
    const remarks: Remark[] = this.findings[kind];
    return this.attempt(column, read, (message) =>
      remarks.push({ row: this.row.number, column, message: lead + message }),
    );
  }

  private attempt<T>(column: Column, read: (text: string) => T, report: (message: string) => void): T | undefined {
    try {
      if (!this.row.faults?.[column]) return read(this.row.cells[column]);
    } catch (error) {
      if (!(error instanceof ShelfinkError)) throw error;
      report(error.message);
    }
    return undefined;
  }

  /** Reports the cells that the file itself has spoilt. The other methods pass over them. */
  reportFaults(): void {
    for (const [field, message] of Object.entries(this.row.faults ?? {})) {
      const column = isColumn(field) ? field : null;
      if (!DISPENSABLE.has(field)) this.refuse(column, message);
      else if (column !== "barcode") this.warn(column!, `${message}; it is left off the tag`);
      else this.findings.problems.push({ row: this.row.number, column, message: `${message}; it is left off the tag` });
    }
  }
}
