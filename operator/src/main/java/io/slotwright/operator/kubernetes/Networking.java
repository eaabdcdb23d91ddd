package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.LabelSelectorBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPort;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.ExternalAccess;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.NetworkAccess;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.Member.Announcement;
import io.slotwright.operator.observe.MemberId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** How a cluster is reached: its Services, its NetworkPolicy, and the addresses that its members announce. */
record Networking(Names names, ClusterSpec spec, Site site) {
    private static final ServicePort REDIS = port("tcp-redis", Names.CLIENT_PORT);
    private static final ServicePort BUS = port("tcp-bus", Names.BUS_PORT);
    private static final ServicePort SENTINEL = port("tcp-sentinel", Names.SENTINEL_PORT);

    List<Service> services(List<MemberId> members) {
        List<Service> services = new ArrayList<>();
        // Members must reach each other before they are ready, and a mesh routes only the ports that are listed.
        services.add(service(names.headlessService(), Map.of(Names.CLUSTER, names.cluster()), REDIS, BUS, SENTINEL)
                .editSpec()
                .withClusterIP("None")
                .withPublishNotReadyAddresses(true)
                .endSpec()
                .build());
        if (spec.mode == Mode.Cluster) {
            services.add(service(names.cluster(), names.selector(Names.COMPONENT, Names.NODE), REDIS)
                    .build());
        } else {
            services.add(service(names.cluster(), names.selector(Names.ROLE, Names.PRIMARY), REDIS)
                    .build());
            services.add(service(names.cluster() + "-followers", names.selector(Names.ROLE, Names.FOLLOWER), REDIS)
                    .build());
        }
        if (spec.mode == Mode.Sentinel) {
            services.add(service(names.sentinelService(), names.selector(MemberId.SENTINELS), SENTINEL)
                    .build());
        }
        ExternalAccess external = spec.external;
        if (external != null) {
            members.forEach(member -> services.add(external(member, external)));
        }
        return services;
    }

    private Service external(MemberId member, ExternalAccess access) {
        Map<String, String> pod = names.selector("statefulset.kubernetes.io/pod-name", member.name(names.cluster()));
        ServicePort[] ports = access.type == ExternalAccess.Type.NodePort
                ? new ServicePort[] {REDIS, BUS}
                : new ServicePort[] {REDIS};
        return service(names.externalService(member), pod, ports)
                .editMetadata()
                .withAnnotations(new TreeMap<>(access.annotations))
                .endMetadata()
                .editSpec()
                .withType(access.type.name())
                .withPublishNotReadyAddresses(true)
                .endSpec()
                .build();
    }

    private ServiceBuilder service(String name, Map<String, String> selector, ServicePort... ports) {
        return new ServiceBuilder()
                .withMetadata(names.owned(name, Map.of()))
                .withNewSpec()
                .withSelector(selector)
                .withPorts(ports)
                .endSpec();
    }

    private static ServicePort port(String name, int number) {
        return new ServicePortBuilder().withName(name).withPort(number).build();
    }

    /** Every option is always given, so that a member returns to its own address when outside access ends. */
    Announcement announcement(Pod pod, String podIp, Optional<Service> external) {
        if (spec.mode != Mode.Cluster) {
            return Announcement.NONE;
        }
        Address address = null;
        int busPort = 0;
        String hostname =
                spec.announceHostnames ? names.podHost(pod.getMetadata().getName()) : "";
        Service service = spec.external == null ? null : external.orElse(null);
        if (service != null && service.getSpec().getType().equals("NodePort")) {
            List<ServicePort> ports = service.getSpec().getPorts();
            address = new Address(pod.getStatus().getHostIP(), ports.getFirst().getNodePort());
            busPort = ports.getLast().getNodePort();
            hostname = "";
        } else if (service != null && service.getStatus().getLoadBalancer() != null) {
            hostname = service.getStatus().getLoadBalancer().getIngress().stream()
                    .map(ingress -> ingress.getHostname() == null ? ingress.getIp() : ingress.getHostname())
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(hostname);
        }
        return new Announcement(
                address,
                Map.of(
                        "cluster-announce-ip",
                        address == null ? podIp : pod.getStatus().getHostIP(),
                        spec.tls == null ? "cluster-announce-port" : "cluster-announce-tls-port",
                        Integer.toString(address == null ? 0 : address.port()),
                        "cluster-announce-bus-port",
                        Integer.toString(busPort),
                        "cluster-announce-hostname",
                        hostname,
                        "cluster-preferred-endpoint-type",
                        hostname.isEmpty() ? "ip" : "hostname"));
    }

    List<NetworkPolicy> policies() {
        NetworkAccess access = spec.networkPolicy;
        if (access == null) {
            return List.of();
        }
        LabelSelector members = matching(Names.CLUSTER, names.cluster());
        List<NetworkPolicyPeer> clients = new ArrayList<>(access.clients);
        if (clients.isEmpty()) {
            clients.add(new NetworkPolicyPeer(null, null, new LabelSelector()));
        }
        clients.add(new NetworkPolicyPeer(
                null,
                matching("kubernetes.io/metadata.name", site.namespace()),
                matching("app.kubernetes.io/name", Names.OPERATOR)));
        clients.add(new NetworkPolicyPeer(null, null, matching(TransferPod.CLIENT_OF, names.cluster())));
        return List.of(new NetworkPolicyBuilder()
                .withMetadata(names.owned(names.cluster(), Map.of()))
                .withNewSpec()
                .withPodSelector(members)
                .withPolicyTypes("Ingress")
                .withIngress(
                        allow(List.of(new NetworkPolicyPeer(null, null, members))),
                        allow(clients, Names.CLIENT_PORT, Names.SENTINEL_PORT),
                        allow(access.monitoring, Names.HEALTH_PORT))
                .endSpec()
                .build());
    }

    private static NetworkPolicyIngressRule allow(List<NetworkPolicyPeer> peers, int... ports) {
        return new NetworkPolicyIngressRule(
                peers,
                Arrays.stream(ports)
                        .mapToObj(port -> new NetworkPolicyPort(null, new IntOrString(port), "TCP"))
                        .toList());
    }

    private static LabelSelector matching(String label, String value) {
        return new LabelSelectorBuilder().addToMatchLabels(label, value).build();
    }
}
