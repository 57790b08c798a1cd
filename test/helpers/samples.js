import { readCatalog } from "../../host/catalog/catalog.js";
import { tagOf } from "../../host/catalog/tag.js";
import { ownPath, resolveInPackages } from "../../host/files.js";

export const PANELS = ["e0213a189", "e0213a179", "e0213a216", "e0215a29", "e0583a01"];
export const ONE_PANEL_PER_CONTROLLER = ["e0213a189", "e0583a01"];
export const CJK_FONT = resolveInPackages("@expo-google-fonts/kosugi/Kosugi_400Regular.ttf");
export const SEED = 20261218;

export const CREAM = {
  name: "Crème fraîche épaisse de Normandie 200 g",
  price: "€2.35",
  unitPrice: "€11.75/kg",
  barcode: "2055489060371",
};

/** The tags of a file in examples/, by SKU in small letters. */
export function exampleTags(file) {
  const { products } = readCatalog(ownPath("examples", file));
  return Object.fromEntries(products.map((product) => [product.sku.toLowerCase(), tagOf(product)]));
}
