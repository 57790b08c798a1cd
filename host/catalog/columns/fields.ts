/** shelfink's own columns. Any of a file's can be mapped to one. */
export const COLUMNS = [
  "sku",
  "name",
  "variant",
  "brand",
  "description",
  "price",
  "currency",
  "was_price",
  "sale_price",
  "sale_starts",
  "sale_ends",
  "deal",
  "notice",
  "quantity",
  "unit",
  "unit_price_per",
  "barcode",
  "qr",
  "starts",
  "ends",
  "layout",
  "details",
  "status",
] as const;
export type Column = (typeof COLUMNS)[number];

/** What exports have besides. It serves to name variants and to leave rows out. */
export const EXPORT_FIELDS = [
  "id",
  "handle",
  "parent",
  "type",
  "active",
  "archived",
  "sellable",
  "component",
  "sold_by_weight",
  "base_unit",
] as const;
export type Field = Column | (typeof EXPORT_FIELDS)[number];

export const MONEY_COLUMNS = ["price", "was_price", "sale_price"] as const;
export type MoneyColumn = (typeof MONEY_COLUMNS)[number];

export function isColumn(name: string): name is Column {
  return (COLUMNS as readonly string[]).includes(name);
}

export function isMoney(field: Field): field is MoneyColumn {
  return (MONEY_COLUMNS as readonly string[]).includes(field);
}
