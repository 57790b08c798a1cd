// How the exports of tills and web shops differ from a plain list.
import type { Headings } from "./headings.js";

export interface System {
  name: string;
  /** An export has a heading from each of these lists. */
  marks: string[];
  /** These replace the common ones. An empty list keeps a field out: a web shop's description is HTML. */
  headings: Headings;
  /** Matches the folded headings of the columns whose values name a variant. */
  options?: RegExp;
  /** A row's price may be typed at the till. */
  hasOpenPrices?: boolean;
  keepsBarcodesAsSkus?: boolean;
}

const WOO_PRICES = "regular price, regulärer Preis, normaler Preis, tarif régulier, precio normal";

const WOO_PARENTS = "parent, übergeordnetes Produkt, superior";
const WOO_PUBLISHED = "published, veröffentlicht, publié, publicado";

export const SYSTEMS: System[] = [
  {
    name: "Shopify",
    marks: ["handle, URL handle", "title", "variant price, price", "option1 value, variant price, compare at price"],
    headings: {
      sku: "variant SKU, SKU",
      name: "title",
      brand: "vendor",
      description: "",
      price: "variant price, price",
      was_price: "variant compare at price, compare at price",
      quantity: "unit price total measure",
      unit: "unit price total measure unit",
      unit_price_per: "unit price base measure",
      base_unit: "unit price base measure unit",
      barcode: "variant barcode, barcode, variant barcodes, barcodes",
      handle: "handle, URL handle",
    },
    options: /^option ?\d value$/,
  },
  {
    name: "WooCommerce",
    marks: ["type, Typ, tipo", WOO_PRICES, `${WOO_PARENTS}, ${WOO_PUBLISHED}, ID, date sale price starts, tax status`],
    headings: {
      description: "",
      price: WOO_PRICES,
      // Plug-ins for unit prices have such columns, with meanings of their own.
      unit: "",
      barcode:
        "GTIN UPC EAN or ISBN, GTIN UPC EAN oder ISBN, GTIN UPC EAN ou ISBN, GTIN UPC EAN o ISBN, GTIN, EAN, barcode",
      type: "type, Typ, tipo",
      parent: WOO_PARENTS,
      active: WOO_PUBLISHED,
    },
    options: /^(attribute? \d+ (value s|wert e)|(valeur s de l attribut|valor es del atributo) \d+)$/,
  },
  {
    name: "Square",
    marks: ["item name", "token, variation name", "price"],
    headings: {
      name: "item name",
      price: "price",
      sale_price: "",
      quantity: "",
      unit: "unit and precision",
      id: "token",
      sellable: "sellable",
    },
    hasOpenPrices: true,
  },
  {
    name: "Loyverse",
    marks: [
      "handle",
      "name, nombre, nom",
      "sold by weight, vendido por peso, vendu au poids, nach Gewicht verkauft, option 1 value, opción 1 valor",
    ],
    headings: { handle: "handle", component: "SKU of included item, REF del componente" },
    options: /^(opt?[ci]+on \d (value|valor|valeur|wert)|valor de la opcion \d|valeur de l option \d)$/,
    hasOpenPrices: true,
  },
  {
    name: "Lightspeed X",
    marks: ["retail price", "handle, supply price, variant option one value"],
    headings: { description: "", price: "retail price", handle: "handle", component: "composite SKU" },
    options: /^variant option \w+ value$/,
    keepsBarcodesAsSkus: true,
  },
  {
    name: "Lightspeed R",
    marks: ["system ID", "item, description", "price"],
    headings: { sku: "custom SKU", name: "item, description", description: "", price: "price", id: "system ID" },
  },
  {
    name: "Odoo",
    marks: [
      "list price, lst price, sales price, public price, Verkaufspreis, prix de vente, precio de venta",
      "default code, internal reference, interne Referenz, référence interne, referencia interna, standard price",
    ],
    headings: {
      sku: "default code, internal reference, interne Referenz, référence interne, referencia interna",
      name: "name, nom, nombre, display name",
      // Its `description` is for the staff.
      description: "description sale, sales description",
      // The first includes a variant's surcharge.
      price: "lst price, list price, sales price, public price, Verkaufspreis, prix de vente, precio de venta",
      currency: "currency, currency id",
      quantity: "",
      unit: "uom id, uom name, uom id name, unit of measure, unit, Maßeinheit, unité de mesure, unidad de medida",
      id: "id, external ID",
      sellable: "sale ok, can be sold",
    },
    options: /^(variant values|attribute values|product template (variant|attribute) value ids)$/,
  },
];
