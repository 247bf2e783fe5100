// What both stages of the avatar's program share. The #defines that choose a part's features come
// from render/features.py; a map such as BASE_MAP comes with an expression for its coordinates, BASE_UV.

#include "lighting.glsl"

uniform sampler2D base_map, emission_map, finish_map, normal_map, occlusion_map;
uniform mat3x2 base_place, emission_place, finish_place, normal_place, occlusion_place;
uniform sampler2D shade_map, matcap_map, rim_map, outline_map, transmission_map;
uniform mat3x2 shade_place, rim_place, outline_place, transmission_place;
uniform float metallic, roughness, occlusion_strength, clearcoat, scatter;

vec2 placed(vec2 uv, mat3x2 place) {
    return place * vec3(uv, 1.0);
}

// `axes` is 1 where a map repeats mirrored.
vec2 mirrored(vec2 uv, vec2 axes) {
    return mix(uv, 1.0 - abs(mod(uv, 2.0) - 1.0), axes);
}

#ifdef LIT
Surface surface_at(vec3 position, vec3 normal, vec3 albedo, vec2 uv0, vec2 uv1) {
    Surface surface = Surface(position, normal, normal, albedo, roughness, metallic, 1.0, clearcoat, scatter);
#ifdef FINISH_MAP
    vec4 finish = texture(finish_map, FINISH_UV);
    surface.roughness *= finish.g;
    surface.metallic *= finish.b;
#endif
#ifdef OCCLUSION_MAP
    surface.occlusion = mix(1.0, texture(occlusion_map, OCCLUSION_UV).r, occlusion_strength);
#endif
    return surface;
}
#endif
