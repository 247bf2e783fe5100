// Morphs, then skins, a vertex. The renderer defines MORPHS, INFLUENCES and TINTED for each part.

const int TABLE_WIDTH = 1024;

uniform mat4 projection;
uniform sampler2D joint_table;  // for each joint, the three rows of its matrix into view space

in vec3 position;
in vec3 normal;
in vec4 uvs;
in vec4 tint;
in vec4 joints;  // the strongest first
in vec4 weights;
in vec4 more_joints;
in vec4 more_weights;

out vec3 view_position;
out vec3 view_normal;
out vec4 both_uvs;
#ifdef TINTED
out vec4 vertex_colour;
#endif

vec4 look_up(sampler2D table, int index) {
    return texelFetch(table, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0);
}

mat3x4 joint_rows(float joint) {
    int first = 3 * int(joint);
    return mat3x4(look_up(joint_table, first), look_up(joint_table, first + 1), look_up(joint_table, first + 2));
}

#if MORPHS > 0
uniform sampler2D morph_table;  // for each vertex and each morph, the shifts of position and normal
uniform float morph_weights[MORPHS];
#endif

void main() {
    vec3 shaped = position;
    vec3 shaped_normal = normal;
#if MORPHS > 0
    for (int morph = 0; morph < MORPHS; morph++) {
        if (morph_weights[morph] != 0.0) {
            int first = 2 * (gl_VertexID * MORPHS + morph);
            shaped += morph_weights[morph] * look_up(morph_table, first).xyz;
            shaped_normal += morph_weights[morph] * look_up(morph_table, first + 1).xyz;
        }
    }
#endif

    mat3x4 rows = mat3x4(0.0);
    for (int i = 0; i < min(INFLUENCES, 4); i++) rows += weights[i] * joint_rows(joints[i]);
#if INFLUENCES > 4
    for (int i = 0; i < 4; i++) rows += more_weights[i] * joint_rows(more_joints[i]);
#endif

    // Cofactors keep a normal upright under uneven scale; the determinant's sign undoes a mirror's flip.
    vec3 x = rows[0].xyz, y = rows[1].xyz, z = rows[2].xyz;
    mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
    view_normal = normalize(shaped_normal * cofactors) * sign(dot(x, cofactors[0]));
    view_position = vec4(shaped, 1.0) * rows;
    both_uvs = uvs;
#ifdef TINTED
    vertex_colour = tint;
#endif
    gl_Position = projection * vec4(view_position, 1.0);
}
