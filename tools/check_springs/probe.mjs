// Runs in Node: turn a VRM's nodes step by step, and report where three-vrm's springs put each. Judges nothing.
// It comes on the standard input, so that its imports are found in the folder that Node starts in.

import { readFileSync, writeFileSync } from "node:fs";
import { VRMSpringBoneLoaderPlugin } from "@pixiv/three-vrm";
import { Texture, Vector3 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

globalThis.self = globalThis;
console.warn = () => {}; // about what the dolls leave out
const exchange = process.argv[2];
const { path, rate, postures, watched, holdsLengths } = JSON.parse(readFileSync(exchange, "utf8"));

const gltf = await new GLTFLoader()
  .register(() => ({ name: "blank textures", loadTexture: async () => new Texture() })) // Node decodes no images
  .register((parser) => new VRMSpringBoneLoaderPlugin(parser))
  .parseAsync(new Uint8Array(readFileSync(path)).buffer, "");
const nodes = await gltf.parser.getDependencies("node");

// three-vrm measures each bone anew at each step, to where its child was before the parent swung.
// The specification measures it once.
gltf.scene.updateMatrixWorld(true);
for (const joint of holdsLengths ? gltf.userData.vrmSpringBoneManager.joints : []) {
  joint._calcWorldSpaceBoneLength();
  joint._calcWorldSpaceBoneLength = () => {};
}

const places = postures.map((rotations) => {
  for (const [node, quaternion] of Object.entries(rotations)) nodes[node].quaternion.fromArray(quaternion);
  gltf.scene.updateMatrixWorld(true);
  gltf.userData.vrmSpringBoneManager.update(1 / rate);
  return watched.map((node) => nodes[node].getWorldPosition(new Vector3()).toArray());
});
writeFileSync(exchange, JSON.stringify(places));
