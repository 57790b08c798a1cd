// What files call their columns, in English, German, French and Spanish.
import type { Field } from "./fields.js";

export interface Heading {
  place: number;
  text: string;
  key: string;
  /** As in `Price (EUR)`. The key is then that of the rest. */
  sign?: string;
}

/** The headings of each field, the likeliest first, with commas between them. */
export type Headings = Partial<Record<Field, string>>;

const LONGEST_HEADING = 200;

/** Leaves the words, in small letters without accents, so that `Código_de-Barras` is `codigo de barras`. */
export function foldHeading(heading: string): string {
  return heading
    .slice(0, LONGEST_HEADING)
    .normalize("NFKD")
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .replace(/(?<=\p{Ll})(?=\p{Lu}\p{Ll})/gu, " ")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replace(/[^\p{L}\p{N}\p{Sc}%]+/gu, " ")
    .trim();
}

/** Without spaces either, and with German's two ways to write an umlaut made one. */
export function keyOf(heading: string): string {
  return foldHeading(heading)
    .replaceAll(" ", "")
    .replace(/(?<=[aou])e/g, "");
}

const keysByList = new Map<string, string[]>();

export function keysIn(list: string = ""): string[] {
  if (!keysByList.has(list)) keysByList.set(list, list.split(",").map(keyOf).filter(Boolean));
  return keysByList.get(list)!;
}

/** Headings of `quantity` that cannot mean the stock, so that a bare number and the `unit` beside it are a size. */
export const PACK_SIZES = `pack size, package size, net content, net contents, net quantity, content, Inhalt, Füllmenge,
  Nettofüllmenge, Packungsgröße, contenance, contenu, quantité nette, contenido, contenido neto,
  unit price total measure`;

/** Headings of `sku` under which shops often keep the barcode. */
export const CODES = "code, código";

export const COMMON_HEADINGS: Headings = {
  sku: `sku, item number, item no, item code, product code, product number, article number, article no, stock code,
    Artikelnummer, Artikel-Nr, Art-Nr, Produktnummer, UGS, référence, réf, code article, code produit, referencia,
    código de artículo, código de producto, PLU, ${CODES}`,
  name: `name, product name, item name, product title, title, Artikelname, Produktname, Artikelbezeichnung,
    Produktbezeichnung, Bezeichnung, nom, nom du produit, nom de l'article, désignation, libellé, nombre,
    nombre del producto, nombre del artículo, product, item, article, Produkt, Artikel, Titel, produit, titre, producto,
    artículo, título`,
  variant: "variant, variant name, variation, variation name, Variante, déclinaison",
  brand:
    "brand, brands, brand name, Marke, Marken, marque, marques, marca, marcas, manufacturer, Hersteller, fabricant",
  description: "description, item description, product description, Beschreibung, Artikelbeschreibung, descripción",
  // Where a file has two of these, neither is taken.
  price: `price, retail price, selling price, sell price, sales price, shelf price, regular price, normal price,
    gross price, price incl VAT, price inc VAT, price including VAT, price incl tax, price including tax, Preis,
    Verkaufspreis, VK, VK-Preis, VK brutto, Bruttopreis, Preis brutto, Verkaufspreis brutto, Preis inkl MwSt,
    Ladenpreis, Endpreis, Normalpreis, regulärer Preis, prix, prix de vente, prix TTC, prix de vente TTC, PV TTC,
    prix public, tarif régulier, precio, precio de venta, precio venta, PVP, precio con IVA, precio normal`,
  currency: "currency, currency code, Währung, devise, monnaie, moneda, divisa",
  was_price: `was price, was, old price, previous price, original price, compare at price, Streichpreis, alter Preis,
    Stattpreis, ancien prix, prix barré, precio anterior, precio antes`,
  sale_price: `sale price, offer price, special price, promo price, promotional price, promotion price, discount price,
    discounted price, Angebotspreis, Aktionspreis, Sonderpreis, prix promo, prix promotionnel, prix soldé, tarif promo,
    precio rebajado, precio de oferta, precio oferta`,
  sale_starts: `sale starts, sale start, sale start date, sale from, offer starts, offer start, promo start,
    special from date, date sale price starts, date on sale from, Datum an dem Angebotspreis beginnt, Aktionsbeginn,
    Aktion von, Angebot von, date de début de promo, début promo, día en que empieza el precio rebajado, inicio oferta`,
  sale_ends: `sale ends, sale end, sale end date, sale until, sale to, offer ends, offer end, promo end, special to date,
    date sale price ends, date on sale to, Datum an dem Angebotspreis endet, Aktionsende, Aktion bis, Angebot bis,
    date de fin de promo, fin promo, día en que termina el precio rebajado, fin oferta`,
  deal: "deal, multibuy",
  notice: "notice",
  quantity: `${PACK_SIZES}, quantity, Menge, quantité, cantidad`,
  unit: "unit, unit of measure, UoM, Einheit, Mengeneinheit, Maßeinheit, unité, unité de mesure, unidad, unidad de medida",
  unit_price_per: "unit price per",
  barcode: `barcode, EAN, EAN-13, EAN code, GTIN, GTIN-13, UPC, UPC-A, UPC code, EAN/UPC, UPC/EAN, EAN/GTIN, GTIN/EAN,
    Strichcode, EAN-Nummer, code-barres, code-barre, code EAN, código de barras, código EAN, ISBN`,
  qr: "qr, QR code",
  starts: `starts, start, start date, valid from, gültig ab, gültig von, Beginn, Startdatum, début, date de début,
    valable du, inicio, fecha de inicio, fecha inicio, válido desde`,
  ends: `ends, end, end date, valid until, valid to, gültig bis, Ende, Enddatum, fin, date de fin, valable jusqu'au,
    fecha de fin, fecha fin, válido hasta`,
  layout: "layout",
  details: "details",
  status: "status, statut, estado",
  id: "id, product id, item id",
  active: "active, aktiv, actif, activo",
  archived: "archived, archiviert, archivé, archivado",
  sold_by_weight: "sold by weight, nach Gewicht verkauft, Verkauf nach Gewicht, vendu au poids, vendido por peso",
};

/** For stores that have no price of their own. */
export const DEFAULT_PRICES =
  "default price, precio por defecto, precio predeterminado, prix par défaut, Standardpreis";

/** These are the price only in a file that has no other. */
export const OTHER_PRICES = `${DEFAULT_PRICES}, list price, unit price,
  Einzelpreis, Stückpreis, Listenpreis, prix unitaire, precio unitario`;

// The rest are tested on folded headings.

/** What the shop paid. */
export const COST =
  /\b(costs?|costprice|cogs|supply price|supplier price|standard price|purchase|buy(ing)? price|wholesale|trade price|ek|ekpreis|einkauf\w*|einstand\w*|kosten|achat|couts?|revient|costos?|costes?|compra)\b/;
export const BEFORE_TAX =
  /\b(net|netto\w*|neto|ht|hors taxes?|(ex|excl|excluding|without) (vat|tax|gst)|sin iva|(ohne|exkl|zzgl) (mwst|ust))\b/;
export const MINOR_UNITS = /\b(cents?|pence|centimes|centimos|minor units?|money amount|unit amount)\b/;
export const PRICE_WORD = /price|preis|prix|precio|tarif|\b(vk|pvp)\b/;
export const SALE_WORD = /\b(sale|offer|promo\w*|special|discount|angebot\w*|aktion\w*|soldes?|oferta|rebaja\w*)\b/;
export const DATE_WORD =
  /date|datum|fecha|beginn|ende\b|\b(dia|starts?|ends?|from|until|till|expir\w+|von|bis|debut|fin|inicio|desde|hasta)\b/;
