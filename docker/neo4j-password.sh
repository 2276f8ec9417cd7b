# shellcheck shell=bash
# Neo4j's entry point sources this just before the server starts. Its own NEO4J_AUTH would put the
# password on neo4j-admin's command line, which every user of the host can read.

set_password_from_file() {
    local password=${INITIAL_PASSWORD:?set INITIAL_PASSWORD to the password of the user neo4j}
    local file status=0 as_neo4j=()
    file=$(mktemp)
    password=${password//\\/\\\\}
    # neo4j-admin reads further arguments from a file named with @.
    printf -- '--\n"%s"\n' "${password//\"/\\\"}" >"$file"
    if [ "$(id -u)" = 0 ]; then
        chown neo4j "$file"
        as_neo4j=(su-exec neo4j:neo4j)
    fi
    "${as_neo4j[@]}" neo4j-admin dbms set-initial-password "@$file" || status=$?
    rm -f "$file"
    return "$status"
}

set_password_from_file || exit 1
unset INITIAL_PASSWORD
