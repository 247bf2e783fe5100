// One square point for each tile of the picture. Tiles without an edge are thrown out of view.

uniform sampler2D picture;
uniform int tile;  // pixels a side

const float CONTRAST = 0.1;

void main() {
    ivec2 size = textureSize(picture, 0);
    int columns = (size.x + tile - 1) / tile;
    ivec2 corner = tile * ivec2(gl_VertexID % columns, gl_VertexID / columns);

    // An edge that crosses the tile parts its corners, or parts them from its centre.
    vec2 texel = 1.0 / vec2(size), centre = vec2(corner) + 0.5 * float(tile);
    vec4 darkest = texture(picture, centre * texel), brightest = darkest;
    for (int i = 0; i < 4; i++) {
        vec4 colour = texture(picture, vec2(corner + tile * ivec2(i & 1, i >> 1)) * texel);
        darkest = min(darkest, colour);
        brightest = max(brightest, colour);
    }
    bool has_edge = any(greaterThan(brightest - darkest, vec4(CONTRAST)));
    gl_Position = vec4(2.0 * min(centre, vec2(size) - 0.5) * texel - 1.0, has_edge ? 0.0 : 2.0, 1.0);
}
