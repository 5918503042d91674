#!/usr/bin/env bash
# Bundles the parts of three.js that the 3D page uses, with its licence. It needs npm.
set -euo pipefail
THREE=0.188.0
ESBUILD=0.28.2
target=$(cd "$(dirname "$0")/.." && pwd)/tccfem/views/templates/three
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
npm install --silent --no-save --ignore-scripts "three@$THREE" "esbuild@$ESBUILD"
cat >entry.js <<'END'
export {
  AmbientLight, BufferAttribute, BufferGeometry, DataTexture, DirectionalLight, DoubleSide,
  LineBasicMaterial, LineSegments, Mesh, MeshLambertMaterial, OrthographicCamera, PerspectiveCamera,
  Raycaster, Scene, SRGBColorSpace, Vector2, Vector3, WebGLRenderer,
} from "three";
export { OrbitControls } from "three/addons/controls/OrbitControls.js";
END
mkdir -p "$target"
cp node_modules/three/LICENSE "$target/LICENSE"
npx esbuild entry.js --bundle --minify --global-name=THREE --legal-comments=none --log-level=warning \
    --banner:js="/* three.js $THREE, bundled by scripts/vendor_three.sh */" --outfile="$target/three.min.js"
