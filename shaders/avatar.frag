// Colours a surface. The renderer defines LIT, UNLIT or TOON; OPAQUE, MASK or BLEND; and each map in use.

#include "lighting.glsl"

// How a map lies on the surface.
struct Place {
    mat2x4 across;  // from both sets of texture coordinates
    vec2 offset;
    vec2 mirrors;   // 1 on an axis that repeats mirrored
};

uniform sampler2D base_map, emission_map, finish_map, normal_map, occlusion_map, shade_map, matcap_map;
uniform Place base_place, emission_place, finish_place, normal_place, occlusion_place, shade_place;
uniform vec4 base_colour;
uniform vec3 emission_colour, shade_colour, matcap_colour;
uniform float cutoff, metallic, roughness, normal_scale, occlusion_strength, clearcoat, scatter;
uniform float shade_shift, toony;

in vec3 view_position;
in vec3 view_normal;
in vec4 both_uvs;
#ifdef TINTED
in vec4 vertex_colour;
#endif

out vec4 pixel;

vec2 uv_in(Place place) {
    return both_uvs * place.across + place.offset;
}

vec4 read(sampler2D map, Place place) {
    vec2 uv = uv_in(place);
    return texture(map, mix(uv, 1.0 - abs(mod(uv, 2.0) - 1.0), place.mirrors));
}

vec3 to_srgb(vec3 colour) {
    colour = clamp(colour, 0.0, 1.0);
    return mix(12.92 * colour, 1.055 * pow(colour, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, colour));
}

#ifdef LIT
// Tangents come from how the coordinates change across the screen, so a mesh needs none of its own.
vec3 bumped(vec3 normal) {
    vec2 uv = uv_in(normal_place);
    vec3 across_y = cross(dFdy(view_position), normal), across_x = cross(normal, dFdx(view_position));
    vec3 along_u = across_y * dFdx(uv.x) + across_x * dFdy(uv.x);
    vec3 along_v = across_y * dFdx(uv.y) + across_x * dFdy(uv.y);
    float size = inversesqrt(max(max(dot(along_u, along_u), dot(along_v, along_v)), 1e-36));
    vec3 bump = 2.0 * read(normal_map, normal_place).xyz - 1.0;
    bump.xy *= normal_scale * size * (gl_FrontFacing ? 1.0 : -1.0);
    return normalize(bump.x * along_u - bump.y * along_v + bump.z * normal);  // glTF's V runs downward
}

vec3 coloured(vec3 base, vec3 normal) {
    Surface surface = Surface(view_position, normal, normal, base, roughness, metallic, 1.0, clearcoat, scatter);
#ifdef NORMAL_MAP
    surface.normal = bumped(normal);
#endif
#ifdef FINISH_MAP
    vec4 finish = read(finish_map, finish_place);
    surface.roughness *= finish.g;
    surface.metallic *= finish.b;
#endif
#ifdef OCCLUSION_MAP
    surface.occlusion = mix(1.0, read(occlusion_map, occlusion_place).r, occlusion_strength);
#endif
    return shade(surface);
}
#endif

#ifdef TOON
// Nearer to the camera than the key light: toon faces are drawn to be lit from the front.
const vec3 TOON_LIGHT = normalize(vec3(-0.3, 0.35, 0.9));

vec3 coloured(vec3 base, vec3 normal) {
    vec3 shaded = shade_colour;
#ifdef SHADE_MAP
    shaded *= read(shade_map, shade_place).rgb;
#endif
    float softness = max(1.0 - toony, 1e-3);
    float light = clamp((dot(normal, TOON_LIGHT) + shade_shift + softness) / (2.0 * softness), 0.0, 1.0);
    vec3 colour = mix(shaded, base, light);
#ifdef MATCAP_MAP
    colour += matcap_colour * texture(matcap_map, 0.5 + vec2(0.495, -0.495) * normal.xy).rgb;
#endif
    return colour;
}
#endif

void main() {
    vec4 base = base_colour;
#ifdef BASE_MAP
    base *= read(base_map, base_place);
#endif
#ifdef TINTED
    base *= vertex_colour;
#endif

#ifdef UNLIT
    vec3 colour = base.rgb;
#else
    vec3 emission = emission_colour;
#ifdef EMISSION_MAP
    emission *= read(emission_map, emission_place).rgb;
#endif
    vec3 colour = coloured(base.rgb, normalize(gl_FrontFacing ? view_normal : -view_normal)) + emission;
#endif

#if defined(BLEND)
    if (base.a < 0.004) discard;  // or a clear pixel could still write its depth
    pixel = vec4(to_srgb(colour), base.a);
#else
#ifdef MASK
    if (base.a < cutoff) discard;
#endif
    pixel = vec4(to_srgb(colour), 1.0);
#endif
}
