// Smooths a stair-stepped edge by blurring along it, never across it: the idea of Lottes's FXAA.

uniform sampler2D picture;

out vec4 pixel;

const float LONGEST_REACH = 2.0;  // pixels

vec4 near(vec2 offset) {
    return texture(picture, (gl_FragCoord.xy + offset) / vec2(textureSize(picture, 0)));
}

void main() {
    vec4 rising = near(vec2(0.5, 0.5)) - near(vec2(-0.5, -0.5));
    vec4 falling = near(vec2(0.5, -0.5)) - near(vec2(-0.5, 0.5));
    // Measured along the change of colour, not of brightness, so that skin on a key colour counts too.
    vec4 change = dot(rising, rising) > dot(falling, falling) ? rising : falling;
    float contrast = length(change);
    vec2 slope = vec2(dot(rising + falling, change), dot(rising - falling, change));
    vec2 along = vec2(-slope.y, slope.x) / (length(slope) + 1e-6);

    // The nearer an edge lies to an axis, the longer are its steps.
    float reach = min(0.45 / (min(abs(along.x), abs(along.y)) + 1e-3), LONGEST_REACH);
    along *= reach * smoothstep(0.05, 0.2, contrast);
    pixel = (near(-along) + near(vec2(0.0)) + near(along)) / 3.0;
}
