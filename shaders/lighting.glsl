// How a lit (not unlit, not toon) surface answers the studio lights. All colours are linear.

struct Surface {
    vec3 position;     // view space, metres
    vec3 normal;       // view space, unit length, on the side that faces the camera
    vec3 rest_normal;  // view space: the vertex normal, before any normal map
    vec3 albedo;
    float roughness;
    float metallic;
    float occlusion;   // 1 is open
    float clearcoat;   // KHR_materials_clearcoat's factor: a wet film
    float scatter;     // the material's extras.scatter: 0 is plastic, 1 is skin
};

vec3 shade(Surface surface) {
    vec3 key = normalize(vec3(-0.45, 0.5, 0.75));
    return surface.albedo * (0.3 * surface.occlusion + 0.8 * max(dot(surface.normal, key), 0.0));
}
